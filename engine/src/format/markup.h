#pragma once

#include <string>
#include <string_view>

namespace hadal {

/// Valid UTF-8 with no control character, from any bytes, such as a file's name.
std::string printable(std::string_view bytes);

/// The same, safe as the text or a quoted attribute of HTML or XML.
std::string markup_text(std::string_view bytes);

}  // namespace hadal
