#pragma once

#include <cstdint>

#include "number/matrix.h"
#include "orbit/reference.h"
#include "orbit/track.h"
#include "scene/dynamics.h"

namespace hadal {

/// The linear part of the step from point `index`: d <- by_d d + by_dc dc.
struct Jacobians {
  WideMatrix by_d;
  WideMatrix by_dc;
};
Jacobians jacobians_at(const StepShape& shape, const Track& track, std::uint64_t index);

/// An upper estimate of the memory that a track takes for each point, tables included.
std::uint64_t bytes_per_point(const StepShape& shape);

/// With a limit of 0, only what the plain core needs.
Tracks compute_tracks(const Dynamics& dynamics, const OrbitRequest& request);

}  // namespace hadal
