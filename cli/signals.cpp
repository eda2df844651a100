#include "signals.h"

#include <csignal>

namespace hadal::cli {
namespace {

std::atomic<bool> stop = false;
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler sets it");

void request_stop(int /*signal*/) {
  stop = true;
}

// Without SA_RESTART, so that a read that waits on a pipe ends too.
void handle(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  sigaction(signal, &action, nullptr);
}

bool is_ignored(int signal) {
  struct sigaction action {};
  sigaction(signal, nullptr, &action);
  return action.sa_handler == SIG_IGN;
}

}  // namespace

void catch_signals() {
  handle(SIGINT, request_stop);
  handle(SIGTERM, request_stop);
  if (!is_ignored(SIGHUP)) handle(SIGHUP, request_stop);  // nohup ignores it.
  handle(SIGPIPE, SIG_IGN);
  handle(SIGXFSZ, SIG_IGN);
}

const std::atomic<bool>& stop_requested() {
  return stop;
}

}  // namespace hadal::cli
