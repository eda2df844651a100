#include "orbit/trap.h"

#include <algorithm>
#include <cstddef>

namespace hadal {
namespace {

// Far above the error of the orbit's doubles, and far below any nonlinearity.
constexpr std::int64_t kDiscExponent = -24;
constexpr std::int64_t kRoundingExponent = -48;

/// A bound on |d| at the next waypoint, from a bound at this one.
WideReal spread_after(const Orbit& orbit, const Waypoint& start, WideReal spread, const WideReal& radius) {
  spread = (magnitude(start.z()).times_pow2(1) + spread) * spread + radius;
  Complex z = start.narrow();
  for (int i = 1; i < start.length(); ++i) {
    z = orbit.after(z);
    spread = (WideReal(2 * magnitude(z)) + spread) * spread + radius;
  }
  return spread;
}

}  // namespace

bool is_trapped(const Orbit& orbit, const WideReal& start_radius, const WideReal& radius) {
  const auto& points = orbit.waypoints;
  const WideReal hopeless(1);
  // A cycle's points are best told apart at its deepest dip.
  const auto quarter = static_cast<std::ptrdiff_t>(points.size() / 4);
  const auto anchor = std::min_element(
      points.begin() + 2 * quarter, points.begin() + 3 * quarter,
      [](const Waypoint& a, const Waypoint& b) { return magnitude(a.z()) < magnitude(b.z()); });
  WideReal spread = start_radius;
  for (auto point = points.begin(); point != anchor; ++point) {
    spread = spread_after(orbit, *point, spread, radius);
    if (hopeless < spread) return false;
  }
  const WideReal size = magnitude(anchor->z());
  const WideReal disc = spread.times_pow2(2) + size.times_pow2(kDiscExponent);
  spread = disc;
  for (auto point = anchor; point + 1 != points.end(); ++point) {
    spread = spread_after(orbit, *point, spread, radius);
    if (hopeless < spread) return false;
    const WideReal drift = magnitude((point + 1)->z() - anchor->z()) + size.times_pow2(kRoundingExponent);
    if (drift + spread < disc) return true;
  }
  return false;
}

}  // namespace hadal
