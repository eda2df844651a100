#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <vector>

#include "skip/stages.h"

namespace hadal {

/// How exact each shortcut must be.
struct Tolerances {
  /// For a tile's series, in pixels. A negative one turns the series off.
  double series = 0;
  /// For all the linear steps that a tile's probes take, in pixels.
  double probe_steps = 0;
  /// For one linear step of a pixel, relative to d, by stage.
  std::vector<double> linear_step;
  /// Once |d| is this large, the pixel no longer needs the reference and the plain core takes over.
  double plain_from = 0;
};

/// A place on a reference orbit: the start of a step of a stage.
struct Place {
  auto operator<=>(const Place&) const = default;  // NOLINT(modernize-use-nullptr)

  std::size_t track = 0;  // Which orbit, if there are several.
  int stage = 0;
  std::size_t step = 0;
  std::uint64_t index = 0;  // Iterations from the orbit's start.
};

/// All that the series and the kernels for z^2 + c need to iterate the samples of one view. A sample's
/// offset is in pixels along the plane's axes.
struct Course {
  /// The `Place::track` of the lead-in.
  static constexpr std::size_t kLeadIn = 1;

  [[nodiscard]] const Course& on(std::size_t track) const { return track == kLeadIn ? *lead_in : *this; }

  const Reference* reference = nullptr;
  /// The same but for the reference that samples start on, if that is not the critical orbit.
  std::shared_ptr<const Course> lead_in{};
  /// dc = origin + offset * spacing
  Complex origin{};
  WideReal spacing{};
  /// At first, d = start + offset * start_spacing
  WideComplex start{};
  WideReal start_spacing{};
  bool wide = false;  // Samples start with wide exponents.
  /// Samples with this imaginary offset have real orbits.
  double real_axis = std::numeric_limits<double>::max();
  std::uint64_t limit = 0;
  double escape_radius = 0;
  bool tests_bulbs = false;  // dc is c itself, in the Mandelbrot plane.
  bool all_inside = false;   // The reference has proven that no sample escapes.
  Tolerances tolerances{};
  std::function<void()> poll{};  // Called often. May throw, to stop the work.
};

}  // namespace hadal
