#pragma once

#include <chrono>
#include <string>

#include "hadal/render.h"

namespace hadal::cli {

/// The phase, a bar and the time left, on standard error. A terminal gets one line that is drawn again and
/// erased at the end; a log gets a new line now and then.
class ProgressBar {
 public:
  ProgressBar();
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  [[nodiscard]] bool on_terminal() const { return on_terminal_; }

  void show(const Progress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  bool on_terminal_;
  std::string phase_;
  Clock::time_point phase_start_;
  double start_fraction_ = 0;
  Clock::time_point last_drawn_;
};

}  // namespace hadal::cli
