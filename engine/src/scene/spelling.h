// Evens out the ways in which people type the same thing. Nothing here depends on the locale.
#pragma once

#include <string>
#include <string_view>

namespace hadal {

std::string_view trim(std::string_view text);

/// Changes ASCII letters only.
std::string lower_case(std::string_view text);

/// Turns the dashes, quotes and spaces of word processors and web pages (in UTF-8) into ASCII.
std::string plain_punctuation(std::string_view text);

}  // namespace hadal
