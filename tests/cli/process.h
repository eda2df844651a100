#pragma once

#include <sys/types.h>

#include <string>
#include <string_view>
#include <vector>

#include "support/scratch_folder.h"

namespace hadal::test {

struct Outcome {
  int status = 0;  // The exit status, or minus the signal that killed the process.
  std::string out;
  std::string err;
};

/// A program that runs in `folder`. It is killed if the test ends first.
class Process {
 public:
  Process(const ScratchFolder& folder, std::vector<std::string> command);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  /// Waits until standard error holds `text`. False if the process ends without printing it.
  bool wait_for(std::string_view text);

  void send(int signal) const;

  Outcome finish();

 private:
  bool read_more();

  ScratchFolder capture_;
  pid_t id_ = -1;
  int err_pipe_ = -1;
  std::string err_;
};

/// The command that runs Hadal with these space-separated arguments.
std::vector<std::string> hadal_command(const std::string& arguments);

Outcome run_hadal(const ScratchFolder& folder, const std::string& arguments);

/// At any depth, sorted. The folder need not exist.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder,
                                            const std::string& extension);

}  // namespace hadal::test
