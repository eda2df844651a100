#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

#include "skip/linear_step.h"

namespace hadal {

/// The whole orbit, cut into linear steps.
struct Stage {
  std::deque<LinearStep> steps;  // The last one is the orbit's end, and has length 0.
  /// How much more an error in these steps can matter than its size suggests. It is large when the
  /// orbit creeps past a parabolic point at the scale of these steps or above.
  double sensitivity = 1;
};

/// A reference orbit with its tables. Stage 0 is the orbit's waypoints, and each later stage is coarser.
struct Reference {
  [[nodiscard]] int top_stage() const { return static_cast<int>(stages.size()); }
  [[nodiscard]] const Stage& stage(int number) const { return stages[static_cast<std::size_t>(number - 1)]; }

  using Run = std::array<Complex, Orbit::kMaxRun>;

  /// 2 Z from the waypoint `start`, at `index`, up to the next one. They are put in `scratch` if not at hand.
  [[nodiscard]] const Complex* doubled_points(const Waypoint& start, std::uint64_t index,
                                              Run& scratch) const {
    if (index < first_doubled_points.size()) return &first_doubled_points[index];
    Complex z = start.narrow();
    for (std::size_t i = 0; i < static_cast<std::size_t>(start.length()); ++i, z = orbit.after(z))
      scratch[i] = 2.0 * z;
    return scratch.data();
  }

  Orbit orbit;
  /// The start of the orbit in full, since pixels return to it at every rebase.
  std::vector<Complex> first_doubled_points;
  std::vector<Stage> stages;
  /// How much the plain core would magnify its rounding of c.
  double plain_sensitivity = 1;
};

/// Adds the tables to an orbit. They hold for every zoom and tolerance. `poll` may throw, to stop the work.
Reference build_stages(Orbit orbit, const std::function<void()>& poll);

}  // namespace hadal
