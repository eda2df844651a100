#include "scene/spelling.h"

#include <algorithm>
#include <array>
#include <utility>

namespace hadal {

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) + 1 - first);
}

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& letter : lowered) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lowered;
}

std::string plain_punctuation(std::string_view text) {
  using Replacement = std::pair<std::string_view, std::string_view>;
  static constexpr std::array<Replacement, 12> replacements = {{
      {"\xE2\x88\x92", "-"},   // Minus sign.
      {"\xE2\x80\x93", "-"},   // En dash.
      {"\xC3\x97", "x"},       // Multiplication sign.
      {"\xE2\x80\x98", "'"},   // Curly quotes.
      {"\xE2\x80\x99", "'"},   //
      {"\xE2\x80\x9C", "\""},  //
      {"\xE2\x80\x9D", "\""},  //
      {"\xC2\xA0", " "},       // No-break space.
      {"\xE2\x80\xAF", " "},   // Narrow no-break space.
      {"\xE2\x80\x89", " "},   // Thin space.
      {"\xE2\x80\x8B", ""},    // Zero-width space.
      {"\xEF\xBB\xBF", ""},    // Byte-order mark.
  }};
  std::string plain;
  plain.reserve(text.size());
  while (!text.empty()) {
    Replacement next = {text.substr(0, 1), text.substr(0, 1)};
    if (static_cast<unsigned char>(text.front()) >= 0x80) {
      const auto* found = std::find_if(replacements.begin(), replacements.end(),
                                       [&](const Replacement& r) { return text.starts_with(r.first); });
      if (found != replacements.end()) next = *found;
    }
    plain += next.second;
    text.remove_prefix(next.first.size());
  }
  return plain;
}

}  // namespace hadal
