#include "render/sinks.h"

#include <tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <memory>

namespace hadal {
namespace {

std::size_t row_start(const Rect& rect, int row, int width) {
  return static_cast<std::size_t>(std::ptrdiff_t{rect.y + row} * width + rect.x);
}

/// Adds each pixel's other samples to its first.
void sum_samples(Color* colors, std::size_t pixels, int samples) {
  const Color* other = colors + pixels;
  for (int sample = 1; sample < samples; ++sample, other += pixels) {
    for (std::size_t i = 0; i < pixels; ++i) {
      for (std::size_t c = 0; c < colors[i].size(); ++c) colors[i][c] += other[i][c];
    }
  }
}

}  // namespace

PatchSink value_sink(double* values, int width) {
  return [=](std::span<const Patch> patches, const Field& field) {
    for (const auto& [rect, first] : patches) {
      const double* from = &field.smooth[first];
      for (int row = 0; row < rect.height; ++row, from += rect.width) {
        std::copy_n(from, rect.width, values + row_start(rect, row, width));
      }
    }
  };
}

PatchSink picture_sink(const Painter& painter, int samples, Image& image) {
  auto scratch = std::make_shared<tbb::enumerable_thread_specific<std::vector<Color>>>();
  return [&painter, samples, &image, scratch](std::span<const Patch> patches, const Field& field) {
    std::vector<Color>& colors = scratch->local();
    painter.paint(field, colors);
    for (const auto& [rect, first] : patches) {
      Color* sums = &colors[first];
      sum_samples(sums, rect.area(), samples);
      for (int row = 0; row < rect.height; ++row, sums += rect.width) {
        encode_srgb({sums, sums + rect.width}, 1.0F / static_cast<float>(samples),
                    &image.rgb[3 * row_start(rect, row, image.width)]);
      }
    }
  };
}

}  // namespace hadal
