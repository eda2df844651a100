#pragma once

#include <chrono>

namespace hadal {

class Stopwatch {
 public:
  /// The seconds since the start or the last lap.
  double lap() {
    const auto previous = start_;
    start_ = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(start_ - previous).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace hadal
