#include "render/solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "number/big_float.h"
#include "orbit/reference.h"
#include "render/memory.h"
#include "render/stopwatch.h"
#include "scene/limits.h"

namespace hadal {
namespace {

// A center on the edge of a bulb neither escapes nor settles, so an automatic limit has to stop somewhere.
constexpr std::uint64_t kLongestAutomaticOrbit = 100'000'000;

/// Half the view's diagonal, in pixels.
double view_radius(const Scene& scene) {
  return std::hypot(scene.width, scene.height) / 2;
}

/// The rule allows a thousandth of a pixel, but judges by the distance estimate, which says little of a
/// shift larger than itself. So that samples very near the set pass too, each error is kept far smaller.
Tolerances choose_tolerances(const Reference& reference, const WideReal& spacing, double reach) {
  Tolerances tolerances{.series = 1e-7, .probe_steps = 2e-7, .linear_step = {0}};
  if (reference.stages.empty()) {
    // The probes can be no more exact than their own rounding.
    tolerances.series = std::clamp((WideReal(0x1p-51) / spacing).narrow(), tolerances.series, 1e-4);
    return tolerances;
  }
  // A relative error of d moves a pixel by that part of the distance to the reference, or, once the
  // series has ended, of a tile's width.
  constexpr double kShift = 5e-6;
  constexpr double kTileWidth = 16;
  for (const Stage& stage : reference.stages) {
    const double pixels = std::max(reach, kTileWidth * stage.sensitivity);
    tolerances.linear_step.push_back(std::clamp(kShift / pixels, 0x1p-44, 0x1p-26));
  }
  // A tile whose d has reached 2^-8 stays wider than about 2^-24, far above the plain core's rounding,
  // unless the orbit magnifies that rounding.
  tolerances.plain_from =
      reference.plain_sensitivity <= 4096 ? 0x1p-8 : std::numeric_limits<double>::infinity();
  return tolerances;
}

Reference prepare_reference(const Scene& scene, const Plan& plan, std::uint64_t other_bytes, const Job& job,
                            RenderReport& report) {
  Stopwatch stopwatch;
  const std::uint64_t limit = scene.iterations.value_or(kLongestAutomaticOrbit);
  Orbit orbit =
      compute_orbit({.re = scene.view.re,
                     .im = scene.view.im,
                     .bits = plan.precision_bits,
                     .spacing = plan.spacing,
                     .view_radius = view_radius(scene),
                     .limit = limit,
                     .escape_radius = scene.escape_radius,
                     .max_waypoints = 1 + memory_left(other_bytes, job) / Reference::kBytesPerWaypoint,
                     .two_threads = job.threads() > 1,
                     .on_progress = [&](double fraction) { job.progress("reference", fraction); }});
  if (scene.iterations && orbit.end == Orbit::End::limit && orbit.length < limit) {
    const double waypoints = static_cast<double>(orbit.waypoints.size()) * static_cast<double>(limit) /
                             static_cast<double>(orbit.length);
    require_memory(other_bytes + static_cast<std::uint64_t>(waypoints) * Reference::kBytesPerWaypoint,
                   fmt::format("a reference orbit of up to {} iterations", limit), job);
  }
  report.reference_length = orbit.length;
  report.seconds.reference = stopwatch.lap();
  Reference reference = build_stages(std::move(orbit), [&] { job.check_cancel(); });
  report.seconds.stages = stopwatch.lap();
  return reference;
}

}  // namespace

Solver::Solver(const Scene& scene, Method method, std::uint64_t other_bytes, const Job& job,
               RenderReport& report)
    : method_(method),
      escape_radius_(scene.escape_radius),
      center_(parse_wide(scene.view.re).narrow(), parse_wide(scene.view.im).narrow()) {
  const Plan plan = make_plan(scene, method);
  view_radius_ = plan.spacing * WideReal(view_radius(scene) + 1e-3);
  plain_.orbit = Orbit::at_origin();
  if (plan.method == Method::perturbation)
    reference_ = prepare_reference(scene, plan, other_bytes, job, report);
}

std::uint64_t Solver::highest_limit() const {
  return reference_.orbit.end == Orbit::End::limit ? reference_.orbit.length : limits::max_iterations;
}

Course Solver::course(double reach, const WideReal& spacing, std::uint64_t limit, const Job& job) const {
  const bool plain = reference_.stages.empty() || (method_ == Method::automatic && plain_suffices(spacing));
  const Reference& reference = plain ? plain_ : reference_;
  return {
      .reference = &reference,
      .origin = plain ? center_ : 0,
      .spacing = spacing,
      .limit = limit,
      .escape_radius = escape_radius_,
      .all_inside = reference.orbit.end == Orbit::End::interior && spacing * WideReal(reach) < view_radius_,
      .tolerances = choose_tolerances(reference, spacing, reach),
      .poll = [&job] { job.check_cancel(); }};
}

double Solver::render(const Layout& layout, const WideReal& spacing, std::uint64_t limit,
                      const TileWork& work, const Job& job) const {
  return render_tiles(course(layout.reach(), spacing, limit, job), layout, work);
}

}  // namespace hadal
