#include "module_file.h"

namespace hadal::cli {

std::filesystem::path module_file(std::string_view name) {
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  if (exists(folder / name)) return folder / name;
  return (folder / HADAL_MODULE_FOLDER / name).lexically_normal();
}

}  // namespace hadal::cli
