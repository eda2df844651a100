#pragma once

#include <filesystem>
#include <string_view>

namespace hadal::cli {

/// A module lies beside the program in a build folder, and among the libraries once installed. The file need
/// not exist.
std::filesystem::path module_file(std::string_view name);

}  // namespace hadal::cli
