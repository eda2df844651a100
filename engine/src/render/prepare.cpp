#include "render/prepare.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "number/big_float.h"
#include "orbit/reference.h"
#include "render/stopwatch.h"
#include "scene/limits.h"

namespace hadal {
namespace {

// A center on the edge of a bulb neither escapes nor settles, so an automatic limit has to stop somewhere.
constexpr std::uint64_t kLongestAutomaticOrbit = 100'000'000;
constexpr std::uint64_t kProgramBytes = std::uint64_t{16} << 20;

std::string in_megabytes(std::uint64_t bytes) {
  return fmt::format("{} MB", (bytes + 999'999) / 1'000'000);
}

/// The rule allows a thousandth of a pixel, but judges by the distance estimate, which says little of a
/// shift larger than itself. So that samples very near the set pass too, each error is kept far smaller.
Tolerances choose_tolerances(const Scene& scene, const Plan& plan, const Reference& reference) {
  Tolerances tolerances{.series = 1e-7, .probe_steps = 2e-7, .linear_step = {0}};
  if (plan.method == Method::plain_double) {
    // The probes can be no more exact than their own rounding.
    tolerances.series = std::clamp((WideReal(0x1p-51) / plan.spacing).narrow(), tolerances.series, 1e-4);
    return tolerances;
  }
  // A relative error of d moves a pixel by that part of the distance to the reference, or, once the
  // series has ended, of a tile's width.
  constexpr double kShift = 5e-6;
  constexpr double kTileWidth = 16;
  for (const Stage& stage : reference.stages) {
    const double pixels = std::max(view_radius(scene), kTileWidth * stage.sensitivity);
    tolerances.linear_step.push_back(std::clamp(kShift / pixels, 0x1p-44, 0x1p-26));
  }
  // A tile whose d has reached 2^-8 stays wider than about 2^-24, far above the plain core's rounding,
  // unless the orbit magnifies that rounding.
  tolerances.plain_from =
      reference.plain_sensitivity <= 4096 ? 0x1p-8 : std::numeric_limits<double>::infinity();
  return tolerances;
}

}  // namespace

double view_radius(const Scene& scene) {
  return std::hypot(scene.width, scene.height) / 2;
}

void require_memory(std::uint64_t bytes, std::string_view what, const Job& job) {
  if (bytes + kProgramBytes <= job.max_memory()) return;
  throw Error(Error::Kind::environment,
              fmt::format("{} needs about {} of memory, and the limit is {} (--max-memory)", what,
                          in_megabytes(bytes + kProgramBytes), in_megabytes(job.max_memory())));
}

Reference prepare_reference(const Scene& scene, const Plan& plan, std::uint64_t other_bytes, const Job& job,
                            RenderReport& report) {
  if (plan.method == Method::plain_double)
    return {.orbit = Orbit::at_origin(), .first_doubled_points = {}, .stages = {}};
  Stopwatch stopwatch;
  const std::uint64_t limit = scene.iterations.value_or(kLongestAutomaticOrbit);
  const std::uint64_t free_bytes = job.max_memory() - std::min(job.max_memory(), other_bytes + kProgramBytes);
  Orbit orbit = compute_orbit({.re = scene.view.re,
                               .im = scene.view.im,
                               .bits = plan.precision_bits,
                               .spacing = plan.spacing,
                               .view_radius = view_radius(scene),
                               .limit = limit,
                               .escape_radius = scene.escape_radius,
                               .max_waypoints = 1 + free_bytes / Reference::kBytesPerWaypoint,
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

std::uint64_t highest_limit(const Reference& reference) {
  return reference.orbit.end == Orbit::End::limit ? reference.orbit.length : limits::max_iterations;
}

Course make_course(const Scene& scene, const Plan& plan, const Reference& reference, std::uint64_t limit,
                   const Job& job) {
  Course course{.reference = &reference,
                .spacing = plan.spacing,
                .limit = limit,
                .escape_radius = scene.escape_radius,
                .tolerances = choose_tolerances(scene, plan, reference),
                .poll = [&job] { job.check_cancel(); }};
  if (plan.method == Method::plain_double) {
    course.origin = {parse_wide(scene.view.re).narrow(), parse_wide(scene.view.im).narrow()};
  }
  return course;
}

}  // namespace hadal
