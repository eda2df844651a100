#pragma once

#include <cstdint>
#include <deque>

#include "number/wide.h"

namespace hadal {

/// A point of the reference orbit, and the iterations from it to the next waypoint.
class Waypoint {
 public:
  Waypoint(const WideComplex& z, int length)
      : mantissa_(z.mantissa()), exponent_(static_cast<std::int32_t>(z.exponent())), length_(length) {}

  [[nodiscard]] WideComplex z() const { return WideComplex(mantissa_, exponent_); }
  [[nodiscard]] Complex narrow() const { return mantissa_ * pow2(exponent_); }
  [[nodiscard]] int length() const { return length_; }

 private:
  Complex mantissa_;
  std::int32_t exponent_;
  std::int32_t length_;
};

/// The reference orbit, kept as waypoints. The points between two of them are recomputed in double.
///
/// That is accurate because a waypoint is set at every dip of |Z|, and before an error could grow by
/// `kMaxGrowth`. For the same reasons a pixel needs its rebase and escape tests only at waypoints.
struct Orbit {
  static constexpr int kMaxRun = 32;
  static constexpr double kDip = 0x1p-6;
  static constexpr double kMaxGrowth = 0x1p10;

  enum class End {
    period,    // A nucleus is near the view, so pixels can start the orbit again.
    escape,    // The reference left the set.
    limit,     // The iteration limit came first.
    interior,  // Every point of the view is proven never to escape.
  };

  /// The orbit of C = 0, against which a perturbed step is a plain step.
  static Orbit at_origin(double escape_radius) {
    constexpr int kRun = 12;
    return {.waypoints = {Waypoint({}, kRun), Waypoint({}, 0)},
            .length = kRun,
            .runaway = std::min(escape_radius, 4.0)};
  }

  /// The next point after `z`, for use between waypoints.
  [[nodiscard]] Complex after(Complex z) const { return (times(z, z) + center_remainder) + center; }

  std::deque<Waypoint> waypoints;  // The last one is the orbit's end, and has length 0.
  std::uint64_t length = 0;
  End end = End::period;
  Complex center{};
  Complex center_remainder{};  // C - center: without it, rounding would err the same way at every step.
  bool on_real_axis = true;
  /// Past this, or the escape radius if less, an orbit only runs away, and careful work can stop.
  double runaway = 4;
};

}  // namespace hadal
