#pragma once

#include <cstdint>

#include "hadal/render.h"
#include "render/buffer.h"
#include "render/job.h"

namespace hadal {

struct StillRequest {
  bool picture = false;
  bool values = false;
};

struct Still {
  Image image;            // Empty unless a picture was asked for.
  Buffer<double> values;  // The smooth value at each pixel's center, if asked for.
  RenderReport report;
};

/// The bytes that the results of `render_still` take.
std::uint64_t still_bytes(const Scene& scene, StillRequest request);

/// Scene to pixels, in memory. The scene must be valid. Call it inside `Job::run`.
Still render_still(const Scene& scene, StillRequest request, const Job& job);

}  // namespace hadal
