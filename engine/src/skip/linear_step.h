#pragma once

#include <cstddef>
#include <cstdint>

#include "orbit/orbit.h"

namespace hadal {

/// Many iterations at once: the first squaring exactly, w = d (2 z + d), and the rest as d <- a w + b dc.
/// The relative error of the new d is at most error_per_w |w| + error_per_dc |dc|.
struct LinearStep {
  WideComplex z;
  WideComplex a;
  WideComplex b;
  WideReal error_per_w;
  WideReal error_per_dc;
  std::uint64_t length = 0;
  std::size_t first_part = 0;  // Where this step starts in the next finer stage.
};

/// The step from one waypoint to the next.
LinearStep step_from(const Orbit& orbit, const Waypoint& start);

/// `first`, then `second`.
LinearStep join(const LinearStep& first, const LinearStep& second);

}  // namespace hadal
