// The orbit of 0 under z^power + c in high precision, and the values of c at which it comes back to 0.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "find/coordinates.h"
#include "render/job.h"

namespace hadal {

struct Minibrot {
  DecimalPoint nucleus;  // To about 30 digits more than the minibrot's size needs.
  std::uint64_t period = 0;
  /// The minibrot is close to the whole set times this, moved to the nucleus.
  WideComplex scale;
};

/// Each call returns the next point of the orbit, from z_1 on.
std::function<WideComplex()> critical_orbit(const DecimalPoint& c, int power, std::int64_t bits);

/// Iterations at this precision between two reports of progress.
std::uint64_t report_interval(std::int64_t bits);

/// Newton's method for z_period = 0, from the point `guess` pixels off the frame's center. Empty unless it
/// converges inside the frame. The result has the nucleus's own period, which may be a divisor.
std::optional<Minibrot> find_nucleus(const Frame& frame, Complex guess, std::uint64_t period, int power,
                                     const Job& job);

}  // namespace hadal
