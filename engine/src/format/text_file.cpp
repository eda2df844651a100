#include "format/text_file.h"

#include <array>

#include "format/atomic_file.h"
#include "scene/refusal.h"
#include "scene/spelling.h"

namespace hadal {
namespace {

// Keys and values are ASCII, so a character that cannot be decoded is in a comment or gets refused.
constexpr char32_t unknown_character = 0xFFFD;

// For characters below 0x10000.
void append_utf8(std::string& text, char32_t character) {
  const auto append = [&](char32_t byte) { text += static_cast<char>(byte); };
  if (character < 0x80) {
    append(character);
    return;
  }
  if (character < 0x800) {
    append(0xC0 | character >> 6);
  } else {
    append(0xE0 | character >> 12);
    append(0x80 | (character >> 6 & 0x3F));
  }
  append(0x80 | (character & 0x3F));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  if (bytes.size() % 2 != 0) refuse("the UTF-16 text is cut short");
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    const char32_t high = static_cast<unsigned char>(bytes[big_endian ? i : i + 1]);
    const char32_t low = static_cast<unsigned char>(bytes[big_endian ? i + 1 : i]);
    const bool is_surrogate = high >= 0xD8 && high <= 0xDF;
    append_utf8(text, is_surrogate ? unknown_character : high << 8 | low);
  }
  return text;
}

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::array<char32_t, 6> punctuation = {0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013};
  if (byte >= 0x91 && byte <= 0x96) return punctuation[byte - 0x91];
  return byte >= 0xA0 ? byte : unknown_character;
}

// The length of the well-formed UTF-8 character that `bytes` starts with, or 0.
std::size_t utf8_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = 2 + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0);
  if (bytes.size() < length) return 0;
  for (const char byte : bytes.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return 0;
  }
  // Overlong forms, surrogates and what lies past Unicode, which other code pages can look like.
  const auto second = static_cast<unsigned char>(bytes[1]);
  if ((lead == 0xE0 && second < 0xA0) || (lead == 0xED && second >= 0xA0)) return 0;
  return (lead == 0xF0 && second < 0x90) || (lead == 0xF4 && second >= 0x90) ? 0 : length;
}

std::string from_utf8_or_windows_1252(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    std::size_t length = utf8_length(bytes);
    if (length > 0) {
      text += bytes.substr(0, length);
    } else {
      append_utf8(text, from_windows_1252(bytes.front()));
      length = 1;
    }
    bytes.remove_prefix(length);
  }
  return text;
}

std::string to_utf8(std::string_view bytes) {
  if (bytes.size() >= 2) {
    // Without a byte-order mark, the zero byte of the first character gives UTF-16 away.
    if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') return from_utf16(bytes, false);
    if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') return from_utf16(bytes, true);
  }
  return from_utf8_or_windows_1252(bytes);
}

std::string with_line_feeds(std::string_view text) {
  std::string result;
  char previous = 0;
  for (const char letter : text) {
    if (letter != '\n' || previous != '\r') result += letter == '\r' ? '\n' : letter;
    previous = letter;
  }
  return result;
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  constexpr char dos_end_of_file = '\x1A';
  std::string text = to_utf8(bytes);
  if (text.find('\0') != std::string::npos) refuse("this is not text in UTF-8 or UTF-16");
  if (text.ends_with(dos_end_of_file)) text.pop_back();
  return with_line_feeds(plain_punctuation(text));
}

void write_text_file(const std::filesystem::path& file, std::string_view text) {
  AtomicFile output(file);
  output.write(std::as_bytes(std::span(text)));
  output.close();
  output.commit();
}

}  // namespace hadal
