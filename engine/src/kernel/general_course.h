#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "kernel/kernel.h"
#include "skip/track_stages.h"

namespace hadal {

/// All that the kernel for any formula needs to iterate the samples of one view.
struct GeneralCourse {
  const TrackStages* reference = nullptr;
  bool plain = false;  // The plain core does it all.
  bool julia = false;  // A sample's offset moves its start, not c.
  WideReal spacing;
  /// Takes an offset to the plane, in units of the spacing: xx, xy, yx, yy.
  std::array<double, 4> stretch{1, 0, 0, 1};
  std::uint64_t limit = 0;
  double escape_radius = 0;
  std::function<void()> poll;  // Called often. May throw, to stop the work.
};

/// As `iterate` does for z^2 + c, but with no series. Leaves the trap and interior channels to
/// `watch_orbits`.
void iterate_general(const GeneralCourse& course, const Batch& batch, const Channels& channels,
                     Workspace& space, Field& field);

/// Runs the batch again, for the channels that must know how each orbit ends: the trap, which also needs
/// the field's counts, and the interior.
void watch_orbits(const GeneralCourse& course, const Batch& batch, const Channels& channels, Workspace& space,
                  Field& field);

}  // namespace hadal
