#include "render/memory.h"

#include <fmt/core.h>

#include <algorithm>
#include <string>

namespace hadal {
namespace {

constexpr std::uint64_t kProgramBytes = std::uint64_t{16} << 20;

std::string in_megabytes(std::uint64_t bytes) {
  return fmt::format("{} MB", (bytes + 999'999) / 1'000'000);
}

}  // namespace

void require_memory(std::uint64_t bytes, std::string_view what, const Job& job) {
  if (bytes + kProgramBytes <= job.max_memory()) return;
  throw Error(Error::Kind::environment,
              fmt::format("{} needs about {} of memory, and the limit is {} (--max-memory)", what,
                          in_megabytes(bytes + kProgramBytes), in_megabytes(job.max_memory())));
}

std::uint64_t memory_left(std::uint64_t bytes, const Job& job) {
  return job.max_memory() - std::min(job.max_memory(), bytes + kProgramBytes);
}

}  // namespace hadal
