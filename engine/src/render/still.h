#pragma once

#include <cstdint>

#include "color/spaces.h"
#include "hadal/render.h"
#include "kernel/field.h"
#include "render/buffer.h"
#include "render/job.h"

namespace hadal {

struct StillRequest {
  bool picture = false;
  bool values = false;
  bool field = false;  // It comes with a picture.
};

struct Still {
  Image image;            // Empty unless a picture was asked for.
  Buffer<double> values;  // The smooth value at each pixel's center, if asked for.
  Buffer<Color> light;    // The picture in linear light, for a field or a depth of 16 bits.
  Field samples;  // Every sample of the picture, in the order of `field_sink`, if a field was asked for.
  Field centers;  // With it, if a pixel has several samples.
  RenderReport report;
};

/// What a field keeps: all that the look needs, and what most other looks do.
Channels stored_channels(const Look& look);

/// Sizes the parts of `still` that the request needs.
void make_room(const Scene& scene, StillRequest request, Still& still);

/// The bytes that the results of `render_still` take.
std::uint64_t still_bytes(const Scene& scene, StillRequest request);

/// Scene to pixels, in memory. The scene must be valid. Call it inside `Job::run`.
Still render_still(const Scene& scene, StillRequest request, const Job& job);

}  // namespace hadal
