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

void render_pixels(const Scene& scene, StillRequest request, const Pass& pass, const Job& job, Still& still) {
  Stopwatch stopwatch;
  // Values are those of the pixels' centers, so they take a pass of their own.
  const double picture_share =
      request.picture ? scene.samples / (scene.samples + (request.values ? 1.0 : 0.0)) : 0;
  if (request.picture) {
    still.image = {scene.width, scene.height, std::vector<std::uint8_t>(3 * pixel_count(scene))};
    const GridLayout layout(scene.view, scene.width, scene.height, scene.samples);
    const Painter painter(scene.look, layout.right(), layout.up(), still.report.iterations);
    still.report.series_skipped =
        pass(layout, {.channels = channels_for(scene.look),
                      .sink = picture_sink(painter, scene.samples, still.image),
                      .on_progress = [&](double done) { job.progress("pixels", done * picture_share); }});
  }
  if (request.values) {
    still.values = Buffer<double>(pixel_count(scene));
    still.report.series_skipped =
        pass(GridLayout(scene.view, scene.width, scene.height, 1),
             {.sink = value_sink(still.values.data(), scene.width), .on_progress = [&](double done) {
                job.progress("pixels", picture_share + done * (1 - picture_share));
              }});
  }
  still.report.seconds.pixels = stopwatch.lap();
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

std::uint64_t still_bytes(const Scene& scene, StillRequest request) {
  return pixel_count(scene) * ((request.picture ? 3 : 0) + (request.values ? sizeof(double) : 0));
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
