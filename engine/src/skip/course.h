#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "skip/stages.h"

namespace hadal {

/// How exact each shortcut must be.
struct Tolerances {
  /// For a tile's series, in pixels.
  double series = 0;
  /// For all the linear steps that a tile's probes take, in pixels.
  double probe_steps = 0;
  /// For one linear step of a pixel, relative to d, by stage.
  std::vector<double> linear_step;
  /// Once |d| is this large, the pixel no longer needs the reference and the plain core takes over.
  double plain_from = 0;
};

/// All that the series and the kernels need to iterate the samples of one view.
/// The sample at `offset`, in pixels along the plane's axes, has dc = origin + offset * spacing.
struct Course {
  const Reference* reference = nullptr;
  Complex origin{};  // Zero, unless the reference is `Orbit::at_origin()`.
  WideReal spacing;
  std::uint64_t limit = 0;
  double escape_radius = 0;
  bool all_inside = false;  // The reference has proven that no sample escapes.
  Tolerances tolerances;
  std::function<void()> poll;  // Called often. May throw, to stop the work.
};

/// A place on the reference orbit: the start of a step of a stage.
struct Place {
  int stage = 0;
  std::size_t step = 0;
  std::uint64_t index = 0;  // Iterations from the orbit's start.
};

}  // namespace hadal
