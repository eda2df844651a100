#include "format/markup.h"

#include <array>
#include <bit>
#include <cstddef>

namespace hadal {
namespace {

/// The length of the character that starts `bytes`, or 0 if it is malformed or not for display.
std::size_t character_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) return lead >= ' ' && lead != 0x7f ? 1 : 0;
  if (length == 1 || length > 4 || length > bytes.size()) return 0;
  char32_t code = lead & (0x7f >> length);
  for (const char next : bytes.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = code << 6 | (next & 0x3f);
  }
  constexpr std::array<char32_t, 3> kLeast = {0xa0, 0x800, 0x10000};
  const bool forbidden = (code >= 0xd800 && code <= 0xdfff) || code == 0xfffe || code == 0xffff;
  return code >= kLeast[length - 2] && code <= 0x10ffff && !forbidden ? length : 0;
}

}  // namespace

std::string printable(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t length = character_length(bytes);
    text += length > 0 ? bytes.substr(0, length) : "\uFFFD";
    bytes.remove_prefix(length > 0 ? length : 1);
  }
  return text;
}

std::string markup_text(std::string_view bytes) {
  std::string text;
  for (const char letter : printable(bytes)) {
    const bool special = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
    text += special ? "&#" + std::to_string(letter) + ";" : std::string(1, letter);
  }
  return text;
}

}  // namespace hadal
