#include "console.h"

#include <cerrno>
#include <cstdio>
#include <string>
#include <system_error>

#include "hadal/error.h"

namespace hadal::cli {

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error(Error::Kind::environment,
                "cannot write to standard output: " + std::generic_category().message(errno));
  }
}

void print_message(std::string_view text) {
  print_to_stderr("hadal: " + std::string(text) + "\n");
}

void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) print_message("warning: " + warning);
}

void print_to_stderr(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace hadal::cli
