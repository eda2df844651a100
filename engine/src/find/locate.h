#pragma once

#include <cstdint>
#include <optional>

#include "find/coordinates.h"
#include "render/job.h"

namespace hadal {

struct Located {
  struct Escape {
    std::uint64_t iteration = 0;  // The first index past the escape radius.
    double smooth = 0;
    double distance_pixels = 0;  // The estimate |z| ln|z| / |dz/dc|.
    WideReal distance;           // The same in the plane.
  };

  DecimalPoint point;
  std::uint64_t limit = 0;
  std::optional<Escape> escape{};  // Empty if the point does not escape within the limit.
};

/// The point `pixels` to the right of the scene's center and above it, and what its orbit does. The scene
/// must be valid. Call it inside `Job::run`.
Located locate(const Scene& scene, Complex pixels, const Job& job);

}  // namespace hadal
