#pragma once

#include "orbit/orbit.h"

namespace hadal {

/// True if no point within `radius` of the orbit's center ever escapes. It finds a disc that holds all
/// their orbits at some iteration and maps into itself later, so a true answer is a proof.
bool is_trapped(const Orbit& orbit, const WideReal& radius);

}  // namespace hadal
