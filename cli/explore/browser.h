#pragma once

#include <sys/types.h>

#include <string>

namespace hadal::cli {

/// Shows a page with the program that $BROWSER names, or else with xdg-open. The browser outlives Hadal.
class Browser {
 public:
  explicit Browser(std::string url);

  /// Whether the program could not be started, or has ended with an error. It does not wait.
  bool has_failed();

 private:
  pid_t id_ = -1;
  bool has_failed_ = false;
};

}  // namespace hadal::cli
