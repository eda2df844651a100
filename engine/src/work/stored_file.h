#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>

#include "render/buffer.h"
#include "render/job.h"

namespace hadal {

/// A file of the work folder, open for reading on many threads at once.
class StoredFile {
 public:
  explicit StoredFile(std::filesystem::path file);
  ~StoredFile();
  StoredFile(const StoredFile&) = delete;
  StoredFile& operator=(const StoredFile&) = delete;

  /// 0 if the file cannot be opened.
  [[nodiscard]] std::uint64_t size() const;

  void read(std::uint64_t offset, std::span<std::byte> bytes) const;

 private:
  std::filesystem::path file_;
  int descriptor_;
};

/// Atomically.
void store_file(const std::filesystem::path& file, std::span<const std::byte> bytes, const Job& job);

/// Advice to the system. It can only drop from its cache what it has written to the disk.
void start_reading(const std::filesystem::path& file);
void start_writing_back(const std::filesystem::path& file);
void drop_from_cache(const std::filesystem::path& file);

/// As `store_file`, followed by a checksum of the bytes, the file's name and its folder's.
void store_checked(const std::filesystem::path& file, std::span<const std::byte> bytes, const Job& job);

/// What `store_checked` was given. Nothing if the file is missing or damaged.
std::optional<Buffer<std::byte>> read_checked(const std::filesystem::path& file);

}  // namespace hadal
