#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

#include "orbit/orbit.h"

namespace hadal {

/// Each step of the reference is this many bits more exact than a pixel needs.
inline constexpr std::int64_t kGuardBits = 64;

struct OrbitRequest {
  std::string re;
  std::string im;
  std::int64_t bits = 0;
  WideReal spacing;        // Of the finest pixels that the orbit will serve.
  double view_radius = 0;  // In those pixels.
  std::uint64_t limit = 0;
  double escape_radius = 0;
  std::size_t max_waypoints = 0;  // Past them the orbit ends as at the limit, but shorter.
  bool two_threads = false;
  std::function<void(double)> on_progress;  // May throw, to stop the work.
};

/// Past this radius an orbit only runs away, so kernels and the reference can stop their careful work.
inline double runaway_radius(double escape_radius) {
  return std::min(escape_radius, 4.0);
}

Orbit compute_orbit(const OrbitRequest& request);

}  // namespace hadal
