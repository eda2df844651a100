// A picture held as rings of texels round its center, so that it can be turned and scaled in one step.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "color/spaces.h"
#include "movie/strip.h"

namespace hadal {

/// Near the center, the rings have one width, and each texel is the mean of many samples. From where the
/// strips' cells are that wide, each ring is one row of a strip. Lengths are in the picture's pixels.
struct Rings {
  /// For a picture at a zoom of 2^octaves, out to the radius `reach`.
  Rings(const Strips& strips, double octaves, double reach);

  /// Of the ring's inner edge.
  [[nodiscard]] double radius(int ring) const;
  [[nodiscard]] int columns(int ring) const { return ring < even_rings ? 6 * ring + 3 : strip_columns; }
  /// Where the ring starts among the texels. It has a copy of its other end at each end.
  [[nodiscard]] std::int64_t start(int ring) const;

  /// The depth in the strips of the ring's inner edge.
  [[nodiscard]] double depth(int ring) const;
  [[nodiscard]] std::int64_t first_strip() const;
  [[nodiscard]] std::int64_t last_strip() const;

  double pixel_depth;  // Of the radius 1.
  int strip_columns;
  int strip_rows;
  int even_rings;
  double even_radius;  // Where the even rings end.
  int count;
};

/// Red, green and blue in 11, 11 and 10 bits: the square roots of linear light from 0 to 2.
using Texel = std::int32_t;

/// Loops may run this far past the end of an array.
inline constexpr std::size_t kVectorSlack = 16;

/// Both arrays need slack.
void pack_texels(std::span<const Color> colors, Texel* texels);

/// How a frame sees the rings.
struct RingView {
  const Rings* rings;
  const Texel* texels;
  double scale;  // The frame's pixel, in units of `Rings::even_radius`.
  double log2_scale;
  double turn;    // Added to a pixel's angle, in turns.
  bool reflect;   // The sum is then negated.
  double weight;  // Of these colors in the frame.
};

/// Where a block of pixels lies round the frame's center, row by row. Its texels fit in the cache.
struct PolarTile {
  static constexpr int kWidth = 32;
  static constexpr int kHeight = 16;
  static constexpr std::size_t kPixels = std::size_t{kWidth} * kHeight;

  std::array<float, kPixels> radius;
  std::array<float, kPixels> log2_radius;
  std::array<float, kPixels> turns;
};

/// Writes the weighted sum of one or two views at each pixel.
void sample_rings(std::span<const RingView> views, const PolarTile& tile, Color* colors);

}  // namespace hadal
