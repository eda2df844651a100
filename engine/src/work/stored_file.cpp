#include "work/stored_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "format/atomic_file.h"
#include "hadal/error.h"

namespace hadal {
namespace {

std::uint32_t checksum_of(const std::filesystem::path& file, std::span<const std::byte> bytes) {
  const std::string name = file.parent_path().filename() / file.filename();
  const uLong of_name = crc32_z(0, reinterpret_cast<const Bytef*>(name.data()), name.size());
  return static_cast<std::uint32_t>(
      crc32_z(of_name, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

void store_with_ending(const std::filesystem::path& file, std::span<const std::byte> bytes,
                       std::span<const std::byte> ending, const Job& job) {
  constexpr std::size_t kBytesBetweenChecks = std::size_t{8} << 20;
  AtomicFile output(file);
  output.reserve(bytes.size());
  for (std::size_t done = 0; done < bytes.size(); done += kBytesBetweenChecks) {
    job.check_cancel();
    output.write(bytes.subspan(done, std::min(kBytesBetweenChecks, bytes.size() - done)));
  }
  output.write(ending);
  output.close();
  output.commit();
}

template <class Advise>
void advise_on(const std::filesystem::path& file, const Advise& advise) {
  const int descriptor = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  advise(descriptor);
  ::close(descriptor);
}

}  // namespace

StoredFile::StoredFile(std::filesystem::path file)
    : file_(std::move(file)), descriptor_(::open(file_.c_str(), O_RDONLY | O_CLOEXEC)) {}

StoredFile::~StoredFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::uint64_t StoredFile::size() const {
  struct stat facts {};
  return ::fstat(descriptor_, &facts) == 0 ? static_cast<std::uint64_t>(facts.st_size) : 0;
}

void StoredFile::read(std::uint64_t offset, std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) {
      const std::string cause = count == 0 ? "it was cut short" : std::generic_category().message(errno);
      throw Error(Error::Kind::environment, fmt::format("cannot read {}: {}", file_.string(), cause));
    }
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    offset += static_cast<std::uint64_t>(count);
  }
}

void store_file(const std::filesystem::path& file, std::span<const std::byte> bytes, const Job& job) {
  store_with_ending(file, bytes, {}, job);
}

void start_reading([[maybe_unused]] const std::filesystem::path& file) {
#ifdef __linux__
  // Linux heeds only the start of a long range.
  constexpr off_t kPart = off_t{1} << 20;
  advise_on(file, [](int descriptor) {
    for (off_t start = 0, size = ::lseek(descriptor, 0, SEEK_END); start < size; start += kPart)
      ::posix_fadvise(descriptor, start, kPart, POSIX_FADV_WILLNEED);
  });
#endif
}

void start_writing_back([[maybe_unused]] const std::filesystem::path& file) {
#ifdef __linux__
  advise_on(file, [](int descriptor) { ::sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE); });
#endif
}

void drop_from_cache([[maybe_unused]] const std::filesystem::path& file) {
#ifdef __linux__
  advise_on(file, [](int descriptor) { ::posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED); });
#endif
}

void store_checked(const std::filesystem::path& file, std::span<const std::byte> bytes, const Job& job) {
  const std::uint32_t checksum = checksum_of(file, bytes);
  store_with_ending(file, bytes, std::as_bytes(std::span(&checksum, 1)), job);
}

std::optional<Buffer<std::byte>> read_checked(const std::filesystem::path& file) {
  const StoredFile stored(file);
  std::uint32_t checksum = 0;
  if (stored.size() <= sizeof(checksum)) return std::nullopt;
  Buffer<std::byte> bytes(stored.size() - sizeof(checksum));
  stored.read(0, bytes);
  stored.read(bytes.size(), std::as_writable_bytes(std::span(&checksum, 1)));
  if (checksum != checksum_of(file, bytes)) return std::nullopt;
  return bytes;
}

}  // namespace hadal
