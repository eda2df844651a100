#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernel/field.h"
#include "kernel/workspace.h"
#include "skip/series.h"

namespace hadal {

/// Pixels closer together than 2 to this power start with wide exponents.
inline constexpr std::int64_t kWideBelowExponent = -800;

/// Samples to iterate together. A few thousand keep the vectors full and still fit in cache.
struct Batch {
  /// Consecutive samples that start from one series.
  struct Tile {
    Series series;
    std::size_t first = 0;
    std::size_t count = 0;
  };

  /// Loops may read this many offsets past the last sample.
  static constexpr std::size_t kSlack = 8;

  std::size_t size = 0;
  // Offsets from the view's center, in pixels along the plane's axes.
  std::vector<double> re;
  std::vector<double> im;
  std::vector<Tile> tiles;
};

/// Iterates every sample of the batch to its end, on the best SIMD target of this CPU.
void iterate(const Course& course, const Batch& batch, const Channels& channels, Workspace& space,
             Field& field);

}  // namespace hadal
