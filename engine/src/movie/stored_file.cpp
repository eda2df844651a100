#include "movie/stored_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "format/atomic_file.h"
#include "hadal/error.h"

namespace hadal {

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
  constexpr std::size_t kBytesBetweenChecks = std::size_t{8} << 20;
  AtomicFile output(file);
  output.reserve(bytes.size());
  for (std::size_t done = 0; done < bytes.size(); done += kBytesBetweenChecks) {
    job.check_cancel();
    output.write(bytes.subspan(done, std::min(kBytesBetweenChecks, bytes.size() - done)));
  }
  output.close();
  output.commit();
}

}  // namespace hadal
