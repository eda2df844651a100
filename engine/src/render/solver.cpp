#include "render/solver.h"

#include <fmt/core.h>
#include <tbb/collaborative_call_once.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "kernel/general_course.h"
#include "orbit/tracks.h"
#include "render/archive.h"
#include "render/memory.h"
#include "render/quadratic.h"
#include "render/stopwatch.h"
#include "scene/limits.h"

namespace hadal {
namespace {

// A center on the edge of a bulb neither escapes nor settles, so an automatic limit has to stop somewhere.
constexpr std::uint64_t kLongestAutomaticOrbit = 100'000'000;
constexpr std::uint64_t kLongestAutomaticTrack = 5'000'000;

bool is_watching(const Channels& channels) {
  return channels.trap || channels.interior != Channels::Interior::none;
}

}  // namespace

struct Solver::References {
  References(const Scene& view, Method method, std::uint64_t bytes)
      : scene(view), plan(make_plan(scene, method)), dynamics(make_dynamics(scene)), other_bytes(bytes) {}

  [[nodiscard]] bool is_deep() const { return plan.method == Method::perturbation; }

  [[nodiscard]] OrbitRequest request(std::uint64_t limit, const Job& job) const {
    return {.bits = reference_bits(scene, plan.spacing),
            .spacing = plan.spacing,
            .view_radius = std::hypot(scene.width, scene.height) / 2,
            .limit = limit,
            .escape_radius = scene.escape_radius,
            .max_bytes = memory_left(other_bytes, job),
            .two_threads = job.threads() > 1,
            .on_progress = [&job](double fraction) { job.progress("reference", fraction); }};
  }

  /// Refuses an orbit that memory cut short of a limit that must be met.
  void admit(Orbit::End end, std::uint64_t length, std::uint64_t bytes, std::optional<std::uint64_t> limit,
             const Job& job) const {
    if (end != Orbit::End::limit || !limit || length >= *limit) return;
    const double needed =
        static_cast<double>(bytes) * static_cast<double>(*limit) / static_cast<double>(length);
    require_memory(other_bytes + std::max(static_cast<std::uint64_t>(std::min(needed, 1e18)),
                                          memory_left(other_bytes, job) + 1),
                   fmt::format("a reference orbit of up to {} iterations", *limit), job);
  }

  void note(Orbit::End end, std::uint64_t length) {
    period = std::max(period, length);
    if (end == Orbit::End::limit) highest_limit = std::min(highest_limit, length);
  }

  void prepare_quadratic(const Job& job, RenderReport& report, Archive* archive) {
    quadratic.emplace(dynamics, scene.escape_radius);
    if (!is_deep()) return;
    Stopwatch stopwatch;
    const OrbitRequest wanted = request(scene.iterations.value_or(kLongestAutomaticOrbit), job);
    Orbits orbits = recall_or_compute(archive, [&] { return compute_orbits(dynamics, wanted); });
    for (const Orbit* orbit : {&orbits.critical, orbits.lead_in ? &*orbits.lead_in : &orbits.critical}) {
      admit(orbit->end, orbit->length, orbit->waypoints.size() * kBytesPerWaypoint, scene.iterations, job);
      note(orbit->end, orbit->length);
    }
    report.seconds.reference = stopwatch.lap();
    quadratic->deepen(std::move(orbits), plan.spacing * WideReal(wanted.view_radius + 1e-3),
                      [&] { job.check_cancel(); });
    report.seconds.stages = stopwatch.lap();
  }

  void prepare_general(std::optional<std::uint64_t> limit, const Job& job, RenderReport& report,
                       Archive* archive) {
    Stopwatch stopwatch;
    const double stretch = std::max(scene.view.stretch, 1 / scene.view.stretch);
    OrbitRequest wanted = request(is_deep() ? limit.value_or(kLongestAutomaticTrack) : 0, job);
    wanted.spacing = wanted.spacing / WideReal(stretch);
    Tracks tracks = recall_or_compute(archive, [&] { return compute_tracks(dynamics, wanted); });
    for (const Track& track : tracks.tracks) {
      admit(track.end, track.length(), track.length() * bytes_per_point(tracks.shape), limit, job);
      if (!quadratic) note(track.end, track.length());
    }
    report.seconds.reference = stopwatch.lap();
    // With no series, an error of d is magnified by the whole distance from the center, and by the stretch.
    const double tolerance = std::max(2e-8 / (wanted.view_radius * stretch * stretch), 0x1p-52);
    general =
        build_track_stages(std::move(tracks), std::min(tolerance, 0x1p-32), [&] { job.check_cancel(); });
    report.seconds.stages = stopwatch.lap();
  }

  /// Only the kernel for any formula can watch orbits, and it follows a reference of its own.
  void prepare_watching(const Job& job, Archive* archive) {
    if (!quadratic) return;
    tbb::collaborative_call_once(general_for_watching, [&] {
      RenderReport unreported;
      prepare_general(scene.iterations.value_or(highest_limit), job, unreported, archive);
    });
  }

  Scene scene;
  Plan plan;
  Dynamics dynamics;
  std::uint64_t other_bytes;
  std::uint64_t period = 0;
  std::uint64_t highest_limit = limits::max_iterations;
  std::optional<QuadraticReference> quadratic;
  TrackStages general;
  tbb::collaborative_once_flag general_for_watching;
};

Solver::Solver(const Scene& scene, Method method, std::uint64_t other_bytes, const Job& job,
               RenderReport& report, Archive* archive, const Channels& channels)
    : method_(method), references_(std::make_shared<References>(scene, method, other_bytes)) {
  if (references_->dynamics.map.is_quadratic() && scene.view.stretch == 1) {
    references_->prepare_quadratic(job, report, archive);
  } else {
    references_->prepare_general(scene.iterations, job, report, archive);
  }
  if (archive != nullptr && is_watching(channels)) references_->prepare_watching(job, archive);
  report.reference_length = period();
}

std::uint64_t Solver::highest_limit() const {
  return references_->highest_limit;
}

std::uint64_t Solver::period() const {
  return references_->period;
}

bool Solver::is_folded() const {
  return references_->dynamics.map.folds.any();
}

bool Solver::is_plain(const WideReal& spacing) const {
  return !references_->is_deep() ||
         (method_ == Method::automatic && plain_suffices(references_->scene, spacing));
}

Course Solver::course(double reach, const WideReal& spacing, std::uint64_t limit, const Job& job) const {
  return references_->quadratic->course(is_plain(spacing), reach, spacing, limit,
                                        [&job] { job.check_cancel(); });
}

double Solver::render(const Layout& layout, const WideReal& spacing, std::uint64_t limit,
                      const TileWork& work, const Job& job) const {
  References& all = *references_;
  const bool watching = is_watching(work.channels);
  if (watching) all.prepare_watching(job, nullptr);
  const GeneralCourse general{.reference = &all.general,
                              .plain = is_plain(spacing),
                              .julia = all.dynamics.julia,
                              .spacing = spacing,
                              .stretch = stretch_matrix(all.scene.view),
                              .limit = limit,
                              .escape_radius = all.scene.escape_radius,
                              .poll = [&job] { job.check_cancel(); }};
  const std::optional<Course> quadratic =
      all.quadratic ? std::optional(course(layout.reach(), spacing, limit, job)) : std::nullopt;
  Channels channels = work.channels;
  channels.ending = channels.ending || channels.trap;
  const auto run = [&](const Batch& batch, Workspace& space, Field& field) {
    if (quadratic) {
      iterate(*quadratic, batch, channels, space, field);
    } else {
      iterate_general(general, batch, channels, space, field);
    }
    if (watching) watch_orbits(general, batch, channels, space, field);
    if (work.channels.ending) return;
    field.count.clear();
    field.angle.clear();
  };
  return render_tiles({quadratic ? &*quadratic : nullptr, run}, layout, work);
}

}  // namespace hadal
