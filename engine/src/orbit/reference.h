#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

#include "orbit/orbit.h"
#include "scene/dynamics.h"

namespace hadal {

/// Each step of the reference is this many bits more exact than a pixel needs.
inline constexpr std::int64_t kGuardBits = 64;

struct OrbitRequest {
  /// Iterations between two calls of `on_progress`.
  [[nodiscard]] std::uint64_t report_interval() const {
    return static_cast<std::uint64_t>(1 + (std::int64_t{1} << 21) / bits);
  }

  std::int64_t bits = 0;
  WideReal spacing;        // Of the finest pixels that the orbit will serve.
  double view_radius = 0;  // In those pixels.
  std::uint64_t limit = 0;
  double escape_radius = 0;
  std::uint64_t max_bytes = 0;  // With its tables. Past them an orbit ends as at the limit, but shorter.
  bool two_threads = false;
  std::function<void(double)> on_progress;  // May throw, to stop the work.
};

/// An upper estimate of the memory that an orbit takes for each waypoint, tables included.
inline constexpr std::uint64_t kBytesPerWaypoint = 64;

/// The references for z^2 + c.
struct Orbits {
  Orbit critical;  // From 0: the one that pixels rebase onto.
  /// From another start, which pixels follow until they first rebase.
  std::optional<Orbit> lead_in;
  WideComplex start;  // The d that the view's center starts with, if it starts near 0 and needs no lead-in.
};

Orbits compute_orbits(const Dynamics& dynamics, const OrbitRequest& request);

}  // namespace hadal
