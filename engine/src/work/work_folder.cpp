#include "work/work_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "hadal/error.h"
#include "scene/refusal.h"
#include "work/stored_file.h"

namespace hadal {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kLockName = "hadal.lock";

bool is_ours(const fs::path& entry) {
  const std::string name = entry.filename();
  return name.size() > 16 && (name.starts_with("keyframes-") || name.starts_with("still-") ||
                              name.starts_with("poster-") || name.starts_with("output-"));
}

void remove_temporaries(const fs::path& folder, const std::string& process) {
  std::error_code ignored;
  for (const fs::path& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.filename().string().starts_with(".hadal-" + process + "-") && entry.extension() == ".tmp")
      fs::remove(entry, ignored);
  }
}

[[noreturn]] void fail(const std::string& what, const std::error_code& cause) {
  const bool disk =
      cause == std::errc::no_space_on_device || cause == std::errc::io_error || cause.value() == EDQUOT;
  throw Error(disk ? Error::Kind::environment : Error::Kind::bad_input, what + ": " + cause.message());
}

}  // namespace

std::uint64_t hash_of(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  return hash;
}

fs::path name_for(std::string_view kind, std::uint64_t hash) {
  return fmt::format("{}-{:016x}", kind, hash);
}

std::uint64_t stored_bytes(const fs::path& folder, const std::set<fs::path>& except) {
  std::uint64_t bytes = 0;
  std::error_code ignored;
  for (const fs::path& entry : fs::directory_iterator(folder, ignored)) {
    if (!is_ours(entry) || except.contains(entry.filename())) continue;
    if (fs::is_regular_file(entry, ignored)) bytes += StoredFile(entry).size();
    for (const fs::path& file : fs::directory_iterator(entry, ignored)) bytes += StoredFile(file).size();
  }
  return bytes;
}

std::uint64_t free_bytes(const fs::path& folder) {
  std::error_code error;
  for (fs::path path = fs::absolute(folder); path.has_relative_path(); path = path.parent_path()) {
    const fs::space_info space = fs::space(path, error);
    if (!error) return space.available;
  }
  return fs::space("/", error).available;
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) fail("cannot make the folder " + folder.string(), error);
}

WorkLock::WorkLock(fs::path folder, const fs::path& output_folder) : folder_(std::move(folder)) {
  lock();
  // A lock file that says anything is that of a killed run: its process number, and its output's folder.
  const StoredFile old(folder_ / kLockName);
  std::string note(std::min<std::uint64_t>(old.size(), 8192), '\0');
  old.read(0, std::as_writable_bytes(std::span(note)));
  if (const std::size_t space = note.find(' '); space != std::string::npos) {
    const std::string process = note.substr(0, space);
    remove_temporaries(note.substr(space + 1), process);
    remove_temporaries(folder_, process);
    for (const fs::path& entry : fs::directory_iterator(folder_)) {
      if (is_ours(entry)) remove_temporaries(entry, process);
    }
  }
  note = fmt::format("{} {}", ::getpid(), fs::absolute(output_folder).string());
  // The note only serves tidiness, so a full disk may lose it.
  [[maybe_unused]] const bool noted =
      ::ftruncate(descriptor_, 0) == 0 && ::write(descriptor_, note.data(), note.size()) > 0;
}

void WorkLock::lock() {
  const fs::path file = folder_ / kLockName;
  for (;;) {
    make_folder(folder_);
    descriptor_ = ::open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor_ < 0)
      fail("cannot write in the work folder " + folder_.string(), {errno, std::generic_category()});
    if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
      const std::error_code cause(errno, std::generic_category());
      ::close(descriptor_);
      if (cause.value() != EWOULDBLOCK) fail("cannot lock the work folder " + folder_.string(), cause);
      refuse(
          fmt::format("the work folder {} is in use by another process; wait, or choose another with --work",
                      folder_.string()));
    }
    // The last owner may have removed the file between the opening and the locking.
    struct stat facts {};
    if (::fstat(descriptor_, &facts) != 0 || facts.st_nlink > 0) return;
    ::close(descriptor_);
  }
}

WorkLock::~WorkLock() {
  ::unlink((folder_ / kLockName).c_str());
  ::rmdir(folder_.c_str());
  ::close(descriptor_);
}

}  // namespace hadal
