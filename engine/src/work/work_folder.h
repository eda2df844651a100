#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string_view>

namespace hadal {

/// The same on every machine.
std::uint64_t hash_of(std::string_view text);

/// The name within a work folder of what was made from the settings with this hash.
std::filesystem::path name_for(std::string_view kind, std::uint64_t hash);

/// Of what Hadal has put in the folder, apart from the entries that are named.
std::uint64_t stored_bytes(const std::filesystem::path& folder,
                           const std::set<std::filesystem::path>& except);

/// On the disk that the folder is on, or will be.
std::uint64_t free_bytes(const std::filesystem::path& folder);

/// Makes the folder, and those above it.
void make_folder(const std::filesystem::path& folder);

/// Keeps other processes out of a work folder. The lock ends with the process, however that ends.
class WorkLock {
 public:
  /// Makes the folder, and removes the temporary files that a killed run left in it and beside its output.
  WorkLock(std::filesystem::path folder, const std::filesystem::path& output_folder);
  /// Removes the folder if it holds nothing.
  ~WorkLock();
  WorkLock(const WorkLock&) = delete;
  WorkLock& operator=(const WorkLock&) = delete;

 private:
  void lock();

  std::filesystem::path folder_;
  int descriptor_ = -1;
};

}  // namespace hadal
