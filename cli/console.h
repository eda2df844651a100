// Results go to standard output, and everything else to standard error.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hadal::cli {

/// Throws `Error::Kind::environment` if the text cannot be written.
void print_result(std::string_view text);

/// One line that starts with the program's name.
void print_message(std::string_view text);

void print_warnings(const std::vector<std::string>& warnings);

/// The text as it is. A failure is ignored, since there is nowhere left to report it.
void print_to_stderr(std::string_view text);

}  // namespace hadal::cli
