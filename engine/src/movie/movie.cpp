#include "movie/movie.h"

#include <fmt/core.h>

#include <algorithm>

#include "movie/camera.h"
#include "movie/production.h"
#include "movie/store.h"
#include "render/plan.h"
#include "render/stopwatch.h"
#include "scene/refusal.h"
#include "scene/validate.h"
#include "work/work_folder.h"

namespace hadal {
namespace {

constexpr int kLongestSide = 16384;

void check_request(const Scene& scene, const MovieRequest& request, Method method) {
  validate(scene);
  check_output(request.output, request.frame_rate);
  if (scene.bit_depth != 8) refuse("a movie has 8 bits for each channel; add --bit-depth 8");
  if (request.discard && request.crew != nullptr)
    refuse("--discard cannot be used with --mpi, which keeps every keyframe");
  if (method == Method::exact) refuse("--method exact is for stills only");
  if (std::max(scene.width, scene.height) > kLongestSide)
    refuse(fmt::format("a movie can be at most {} pixels wide and high", kLongestSide));
}

MoviePlan plan_for(const Scene& whole, const Script& script, const MovieRequest& request, Method method) {
  MoviePlan plan = survey(whole, script.timeline, script.shots, request, method);
  Scene scene = script.timeline.frame(0);
  if (is_padded(request.output, scene.width, scene.height)) {
    plan.warnings.push_back(
        fmt::format("this format needs even sides, so the last row or column is repeated to {}x{}",
                    scene.width + scene.width % 2, scene.height + scene.height % 2));
  }
  scene.view.zoom = zoom_at(static_cast<double>(script.deepest));
  if (!make_plan(scene, method).meets_rule)
    plan.warnings.emplace_back("a double is too coarse for the deepest frames, so pixels will be wrong");
  return plan;
}

}  // namespace

MoviePlan plan_movie(const Scene& scene, const MovieRequest& request, const RenderOptions& options) {
  check_request(scene, request, options.method);
  return plan_for(scene, Script(scene, request, Job(options)), request, options.method);
}

MovieReport make_movie(const Scene& scene, const MovieRequest& request, const RenderOptions& options,
                       const std::function<void(const MoviePlan&)>& on_plan) {
  check_request(scene, request, options.method);
  const Job job(options);
  MovieReport report;
  job.run([&] {
    Stopwatch clock;
    Script script(scene, request, job);
    const std::unique_ptr<FrameWriter> writer = open_output(request.output, script.timeline, job);
    const WorkLock lock(request.work_folder(), std::filesystem::absolute(request.output.file).parent_path());
    // With no keyframes to resume from, the finished frames take their place.
    const std::filesystem::path notes = output_notes(scene, request, options.method);
    const std::int64_t kept = request.discard ? writer->resume(notes) : 0;
    skip_to(kept, script.shots);
    report.plan = plan_for(scene, script, request, options.method);
    report.plan.frames_kept = kept;
    on_plan(report.plan);
    if (report.plan.bytes_to_write > report.plan.free_bytes) {
      throw Error(
          Error::Kind::environment,
          fmt::format("the disk of {} has too little room for the keyframes; choose another with --work{}",
                      report.plan.work.string(), request.discard ? "" : ", or add --discard"));
    }
    report.seconds.plan = clock.lap();
    produce(scene, script, request, *writer, report, job);
    std::error_code ignored;
    std::filesystem::remove_all(notes, ignored);
  });
  return report;
}

}  // namespace hadal
