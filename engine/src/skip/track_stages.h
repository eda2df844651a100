// Linear stages for any formula, with 2x2 Jacobians.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

#include "number/matrix.h"
#include "orbit/track.h"

namespace hadal {

/// The iteration at `index` exactly, which gives w, and the rest as d <- a w + b dc.
/// It holds while error_per_w |w| + error_per_dc |dc| is within `TrackStages::tolerance`.
struct TrackStep {
  WideMatrix a;
  WideMatrix b;
  WideReal error_per_w;
  WideReal error_per_dc;
  std::uint64_t index = 0;
  std::uint64_t length = 0;
  std::size_t first_part = 0;
  bool usable = true;
};

struct TrackStages {
  using Steps = std::deque<TrackStep>;  // The last one is the track's end.

  Tracks tracks;
  /// By track, then from stage 1 up. Stage 0 is the track's own points.
  std::vector<std::vector<Steps>> stages;
  double tolerance = 0;
};

/// `poll` may throw, to stop the work.
TrackStages build_track_stages(Tracks tracks, double tolerance, const std::function<void()>& poll);

}  // namespace hadal
