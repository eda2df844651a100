#include "explore/browser.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

namespace hadal::cli {

Browser::Browser(std::string url) {
  const char* chosen = std::getenv("BROWSER");
  std::string program = chosen != nullptr && *chosen != '\0' ? chosen : "xdg-open";
  const std::array<char*, 3> arguments = {program.data(), url.data(), nullptr};

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&files, stream, "/dev/null", O_RDWR, 0);
  }
  // In a session of its own, Ctrl-C does not reach it.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  has_failed_ = posix_spawnp(&id_, program.c_str(), &files, &attributes, arguments.data(), environ) != 0;
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
}

bool Browser::has_failed() {
  int status = 0;
  if (!has_failed_ && id_ > 0 && waitpid(id_, &status, WNOHANG) == id_) {
    id_ = -1;
    has_failed_ = status != 0;
  }
  return has_failed_;
}

}  // namespace hadal::cli
