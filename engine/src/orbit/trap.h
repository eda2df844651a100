#pragma once

#include "orbit/orbit.h"

namespace hadal {

/// True if no orbit escapes that starts within `start_radius` of this one, with c within `radius` of its
/// center. It finds a disc that holds all
/// their orbits at some iteration and maps into itself later, so a true answer is a proof.
bool is_trapped(const Orbit& orbit, const WideReal& start_radius, const WideReal& radius);

}  // namespace hadal
