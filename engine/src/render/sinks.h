// Where finished patches go.
#pragma once

#include "color/painter.h"
#include "hadal/render.h"
#include "render/tiles.h"

namespace hadal {

/// Copies the smooth values of a layout with one sample a pixel into rows of `width` values.
PatchSink value_sink(double* values, int width);

/// Paints the samples, and averages each pixel's in linear light into `image`.
PatchSink picture_sink(const Painter& painter, int samples, Image& image);

}  // namespace hadal
