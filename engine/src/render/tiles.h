#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "kernel/kernel.h"
#include "render/layout.h"

namespace hadal {

/// Some pixels, and where their samples start in a field, in the order of `Layout::place`.
struct Patch {
  Rect rect;
  std::size_t first = 0;
};

/// Takes finished pixels. It is called on many threads at once.
using PatchSink = std::function<void(std::span<const Patch>, const Field&)>;

struct TileWork {
  Channels channels{};
  PatchSink sink;
  std::function<void(double)> on_progress;
};

/// The memory that one thread of `render_tiles` needs, at most.
inline constexpr std::uint64_t kBytesPerThread = std::uint64_t{4} << 20;

struct TileMethod {
  /// For the series. Without one, samples start from the beginning.
  const Course* course = nullptr;
  std::function<void(const Batch&, Workspace&, Field&)> iterate;
};

/// Iterates every sample of the layout, refining one series down a quadtree of tiles. The tree depends
/// on the layout alone, so no value depends on the threads. Returns the mean iterations that it skipped.
double render_tiles(const TileMethod& method, const Layout& layout, const TileWork& work);

}  // namespace hadal
