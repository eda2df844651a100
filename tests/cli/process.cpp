#include "process.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <sstream>
#include <stdexcept>
#include <utility>

namespace hadal::test {

Process::Process(const ScratchFolder& folder, std::vector<std::string> command) {
  std::vector<char*> argv;
  argv.reserve(command.size() + 1);
  for (std::string& word : command) argv.push_back(word.data());
  argv.push_back(nullptr);
  const std::string out_file = capture_.write("out", "");

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::runtime_error("cannot make a pipe");
  id_ = fork();
  if (id_ < 0) throw std::runtime_error("cannot start a process");
  if (id_ == 0) {
    dup2(open(out_file.c_str(), O_WRONLY), STDOUT_FILENO);
    dup2(ends[1], STDERR_FILENO);
    if (chdir(folder.path().c_str()) == 0) execvp(argv[0], argv.data());
    _exit(127);
  }
  close(ends[1]);
  err_pipe_ = ends[0];
}

Process::~Process() {
  if (id_ > 0) {
    send(SIGKILL);
    waitpid(id_, nullptr, 0);
  }
  close(err_pipe_);
}

bool Process::read_more() {
  std::array<char, 4096> block{};
  const ssize_t size = read(err_pipe_, block.data(), block.size());
  if (size > 0) err_.append(block.data(), size);
  return size > 0;
}

bool Process::wait_for(std::string_view text) {
  while (err_.find(text) == std::string::npos) {
    if (!read_more()) return false;
  }
  return true;
}

void Process::send(int signal) const {
  if (id_ > 0) kill(id_, signal);
}

Outcome Process::finish() {
  while (read_more()) {
  }
  int status = 0;
  waitpid(std::exchange(id_, -1), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), capture_.read("out"), err_};
}

std::vector<std::string> hadal_command(const std::string& arguments) {
  std::vector<std::string> command = {HADAL_PROGRAM};
  std::istringstream words(arguments);
  for (std::string word; words >> word;) command.push_back(word);
  return command;
}

Outcome run_hadal(const ScratchFolder& folder, const std::string& arguments) {
  return Process(folder, hadal_command(arguments)).finish();
}

std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder,
                                            const std::string& extension) {
  std::vector<std::filesystem::path> files;
  std::error_code not_yet;
  for (const std::filesystem::path& file : std::filesystem::recursive_directory_iterator(folder, not_yet)) {
    if (file.extension() == extension) files.push_back(file);
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace hadal::test
