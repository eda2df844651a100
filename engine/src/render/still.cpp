#include "render/still.h"

#include <fmt/format.h>

#include <functional>

#include "render/auto_limit.h"
#include "render/exact.h"
#include "render/memory.h"
#include "render/sinks.h"
#include "render/stopwatch.h"

namespace hadal {
namespace {

std::size_t pixel_count(const Scene& scene) {
  return Rect{0, 0, scene.width, scene.height}.area();
}

std::uint64_t choose_limit(const Scene& scene, const Solver& solver, const Job& job, RenderReport& report) {
  if (scene.iterations) return *scene.iterations;
  Stopwatch stopwatch;
  const AutomaticLimit limit = find_limit(scene, solver, job);
  report.seconds.limit = stopwatch.lap();
  if (limit.undecided > 0) {
    report.warnings.push_back(
        fmt::format("{:.1f}% of the view is undecided after {} iterations and is drawn as inside; "
                    "--iterations can go higher",
                    100 * limit.undecided, limit.iterations));
  }
  return limit.iterations;
}

/// Iterates every sample of a layout, and returns the mean iterations that it skipped.
using Pass = std::function<double(const Layout&, const TileWork&)>;

bool needs_picture(StillRequest request) {
  return request.picture || request.field;
}

bool needs_light(const Scene& scene, StillRequest request) {
  return request.field || (request.picture && scene.bit_depth == 16);
}

bool needs_centers(const Scene& scene, StillRequest request) {
  return request.field && scene.samples > 1;
}

void render_pixels(const Scene& scene, StillRequest request, const Pass& pass, const Job& job, Still& still) {
  Stopwatch stopwatch;
  RenderReport& report = still.report;
  make_room(scene, request, still);
  // Values and the plain channels of a field are those of the pixels' centers, so they take passes of their
  // own.
  const double all_samples = (needs_picture(request) ? scene.samples : 0) + (request.values ? 1 : 0) +
                             (needs_centers(scene, request) ? 1 : 0);
  int samples_done = 0;
  const auto run = [&](const Layout& layout, const Channels& channels, PatchSink sink) {
    const auto on_progress = [&](double done) {
      job.progress("pixels", (samples_done + done * layout.samples()) / all_samples);
    };
    report.series_skipped = pass(layout, {channels, std::move(sink), on_progress});
    samples_done += layout.samples();
  };
  if (needs_picture(request)) {
    const GridLayout layout(scene.view, scene.width, scene.height, scene.samples);
    const Painter painter(scene.look, layout.right(), layout.up(), report.iterations, canvas_of(scene));
    const PatchSink picture = picture_sink(painter, scene.samples, still.image, still.light.data());
    if (request.field) {
      run(layout, stored_channels(scene.look),
          both_sinks(picture, field_sink(still.samples, scene.width, scene.height, scene.samples)));
    } else {
      run(layout, channels_for(scene.look), picture);
    }
  }
  const GridLayout centers(scene.view, scene.width, scene.height, 1);
  if (needs_centers(scene, request)) {
    run(centers, stored_channels(scene.look), field_sink(still.centers, scene.width, scene.height, 1));
  }
  if (request.values) run(centers, {}, value_sink(still.values.data(), scene.width));
  report.seconds.pixels = stopwatch.lap();
}

void render_directly(const Scene& scene, StillRequest request, std::uint64_t bytes, const Job& job,
                     Still& still) {
  RenderReport& report = still.report;
  report.iterations = scene.iterations.value_or(0);
  if (!scene.iterations) {
    // The same limit as the other methods find, so that their pictures can be compared.
    report.iterations =
        choose_limit(scene, Solver(scene, Method::automatic, bytes, job, report), job, report);
  }
  const Pass pass = [&](const Layout& layout, const TileWork& work) {
    render_exact(scene, layout.samples(), report.iterations, work, job);
    return 0.0;
  };
  render_pixels(scene, request, pass, job, still);
}

}  // namespace

Channels stored_channels(const Look& look) {
  Channels channels = channels_for(look);
  channels.distance = true;
  channels.ending = true;
  return channels;
}

void make_room(const Scene& scene, StillRequest request, Still& still) {
  const std::size_t pixels = pixel_count(scene);
  if (needs_picture(request))
    still.image = {scene.width, scene.height, std::vector<std::uint8_t>(3 * pixels)};
  if (needs_light(scene, request)) still.light = Buffer<Color>(pixels);
  if (request.values) still.values = Buffer<double>(pixels);
  if (request.field) still.samples.reset(pixels * scene.samples, stored_channels(scene.look));
  if (needs_centers(scene, request)) still.centers.reset(pixels, stored_channels(scene.look));
}

std::uint64_t still_bytes(const Scene& scene, StillRequest request) {
  constexpr std::size_t kMostSampleBytes = 2 * sizeof(double) + 5 * sizeof(float);
  const std::size_t kept_samples =
      (request.field ? scene.samples : 0) + (needs_centers(scene, request) ? 1 : 0);
  return pixel_count(scene) *
         ((needs_picture(request) ? 3 : 0) + (request.values ? sizeof(double) : 0) +
          (needs_light(scene, request) ? sizeof(Color) : 0) + kept_samples * kMostSampleBytes);
}

Still render_still(const Scene& scene, StillRequest request, const Job& job) {
  const std::uint64_t bytes =
      still_bytes(scene, request) + static_cast<std::uint64_t>(job.threads()) * kBytesPerThread;
  require_memory(bytes, fmt::format("a {}x{} image", scene.width, scene.height), job);

  Still still;
  RenderReport& report = still.report;
  const Plan plan = make_plan(scene, job.options().method);
  report.method = plan.method;
  report.precision_bits = plan.precision_bits;
  if (!plan.meets_rule)
    report.warnings.emplace_back("a double is too coarse for this view, so pixels will be wrong");

  if (plan.method == Method::exact) {
    render_directly(scene, request, bytes, job, still);
    return still;
  }

  const Solver solver(scene, job.options().method, bytes, job, report);
  report.iterations = choose_limit(scene, solver, job, report);
  const Pass pass = [&](const Layout& layout, const TileWork& work) {
    return solver.render(layout, plan.spacing, report.iterations, work, job);
  };
  render_pixels(scene, request, pass, job, still);
  return still;
}

}  // namespace hadal
