#include "movie/movie.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "movie/camera.h"
#include "movie/crew_work.h"
#include "movie/large_buffer.h"
#include "movie/store.h"
#include "render/memory.h"
#include "render/still.h"
#include "render/stopwatch.h"
#include "scene/refusal.h"
#include "scene/validate.h"
#include "work/work_folder.h"

namespace hadal {
namespace {

constexpr int kLongestSide = 16384;

/// The frames of a movie, how each is made, and the room that this takes.
struct Script {
  Script(const Scene& scene, const MovieRequest& request, const Job& job)
      : timeline(scene, request.seconds, request.frame_rate), shots(plan_shots(timeline, job)) {
    std::uint64_t keyframe_bytes = 0;
    for (const Shot& shot : shots) {
      for (const AnchorPlan& anchor : shot.anchors)
        texels = std::max(texels, anchor.rings.start(anchor.rings.count));
      if (shot.is_still()) continue;
      const Dive dive(timeline.frame(shot.first), shot.deepest, job.options().method);
      keyframe_bytes = std::max(keyframe_bytes, dive.spec(shot.anchors[0].rings.first_strip()).bytes());
    }
    const std::string what =
        fmt::format("a {}x{} movie with {} samples", scene.width, scene.height, scene.samples);
    if (texels > std::numeric_limits<std::int32_t>::max()) refuse(what + " is too large");
    constexpr std::size_t kBytesPerPixel = 18;  // Two images, and the assembler's tables.
    bytes = 2 * keyframe_bytes + 2 * sizeof(Texel) * static_cast<std::uint64_t>(texels) +
            kBytesPerPixel * Rect{0, 0, scene.width, scene.height}.area() +
            static_cast<std::uint64_t>(job.threads()) * kBytesPerThread;
    require_memory(bytes, what, job);
  }

  Timeline timeline;
  std::vector<Shot> shots;
  std::int64_t texels = 0;  // Of the largest anchor.
  std::uint64_t bytes = 0;  // Of memory, beside the reference.
};

void check_request(const Scene& scene, const MovieRequest& request, Method method) {
  validate(scene);
  check_output(request.output);
  if (scene.bit_depth != 8) refuse("a movie has 8 bits for each channel; add --bit-depth 8");
  if (request.discard && request.crew != nullptr)
    refuse("--discard cannot be used with --mpi, which keeps every keyframe");
  if (method == Method::exact) refuse("--method exact is for stills only");
  if (std::max(scene.width, scene.height) > kLongestSide)
    refuse(fmt::format("a movie can be at most {} pixels wide and high", kLongestSide));
}

MoviePlan plan_for(const Script& script, const MovieRequest& request, Method method) {
  MoviePlan plan = survey(script.timeline, script.shots, request, method);
  Scene scene = script.timeline.frame(0);
  if (is_padded(request.output, scene.width, scene.height)) {
    plan.warnings.push_back(
        fmt::format("this format needs even sides, so the last row or column is repeated to {}x{}",
                    scene.width + scene.width % 2, scene.height + scene.height % 2));
  }
  scene.view.zoom =
      zoom_at(static_cast<double>(std::ranges::max_element(script.shots, {}, &Shot::deepest)->deepest));
  if (!make_plan(scene, method).meets_rule)
    plan.warnings.emplace_back("a double is too coarse for the deepest frames, so pixels will be wrong");
  return plan;
}

class Production {
 public:
  Production(const Script& script, const MovieRequest& request, FrameWriter& writer, MovieReport& report,
             const Job& job)
      : script_(script), request_(request), writer_(writer), report_(report), job_(job) {}

  void run(const Scene& scene) {
    if (request_.crew != nullptr) {
      undecided_ = render_with_crew(scene, request_, script_.shots, script_.bytes, report_, job_);
      clock_.lap();
    }
    // With all the keyframes first, each phase knows its time left, and the encoder waits for nothing.
    if (!request_.discard) {
      for (const Shot& shot : script_.shots) {
        if (!shot.is_still()) render_keyframes(shot);
      }
    }
    for (const Shot& shot : script_.shots) shot.is_still() ? write_still(shot.first) : write_shot(shot);
    writer_.finish();
    report_.seconds.encoding += clock_.lap();
    if (undecided_ > 0) {
      report_.warnings.push_back(
          fmt::format("up to {:.1f}% of a view is undecided at the automatic limit and is "
                      "drawn as inside; --iterations can go higher",
                      100 * undecided_));
    }
  }

 private:
  [[nodiscard]] Dive dive_of(const Shot& shot) const {
    return {script_.timeline.frame(shot.first), shot.deepest, job_.options().method};
  }

  void show_frames(double done) const {
    job_.progress("frames", done / static_cast<double>(report_.plan.frames));
  }

  void supply(std::int64_t number, Dive& dive, KeyframeStore& store) {
    if (store.has(number)) return;
    report_.seconds.keyframes += clock_.lap();
    dive.prepare(script_.bytes, job_);
    report_.seconds.reference += clock_.lap();
    const auto total = static_cast<double>(report_.plan.keyframe_bytes);
    const auto size = static_cast<double>(dive.spec(number).bytes());
    const auto show = [&](double part) {
      if (request_.discard) return show_frames(static_cast<double>(frames_written_));
      job_.progress("keyframes", (bytes_written_ + part * size) / total);
    };
    store.put(number, dive.render(number, show, job_), job_);
    bytes_written_ += size;
    undecided_ = std::max(undecided_, dive.undecided());
    report_.seconds.keyframes += clock_.lap();
  }

  void render_keyframes(const Shot& shot) {
    Dive dive = dive_of(shot);
    KeyframeStore store(report_.plan.work, dive, false);
    for (const std::int64_t number : strips_of(shot, dive)) supply(number, dive, store);
    store.flush();
    report_.seconds.keyframes += clock_.lap();
  }

  void write_frame(std::int64_t number, const Image& image, double& seconds_to_make) {
    seconds_to_make += clock_.lap();
    writer_.write(number, image);
    report_.seconds.encoding += clock_.lap();
    show_frames(static_cast<double>(++frames_written_));
  }

  void write_still(std::int64_t number) {
    const Scene frame = script_.timeline.frame(number);
    const StoredStill stored(report_.plan.work, frame, job_.options().method);
    if (stored.is_whole()) return write_frame(number, stored.read(), report_.seconds.stills);
    RenderOptions options = job_.options();
    options.on_progress = [&](const Progress& still) {
      show_frames(static_cast<double>(number) + (still.phase == "pixels" ? still.fraction : 0));
    };
    const Still still = render_still(frame, {.picture = true}, Job(options));
    if (!request_.discard) store_file(stored.file(), std::as_bytes(std::span(still.image.rgb)), job_);
    if (report_.warnings.empty()) report_.warnings = still.report.warnings;
    write_frame(number, still.image, report_.seconds.stills);
  }

  void write_shot(const Shot& shot) {
    Dive dive = dive_of(shot);
    KeyframeStore store(report_.plan.work, dive, request_.discard);
    supply(dive.innermost(), dive, store);
    const std::uint64_t limit = store.open(dive.innermost()).limit();
    for (std::size_t i = 0; i < shot.anchors.size(); ++i) {
      const auto& [frame, rings] = shot.anchors[i];
      store.release_outside(rings.first_strip(), rings.last_strip());
      for (std::int64_t number = rings.first_strip(); number <= rings.last_strip(); ++number) {
        supply(number, dive, store);
        store.open(number);
      }
      Buffer<Texel>& texels = texels_[i % 2];
      if (texels.size() == 0) texels = large_buffer<Texel>(static_cast<std::size_t>(script_.texels));
      paint_anchor(rings, store.opened(), painter_for(script_.timeline.frame(frame), limit),
                   dive.strips().finest(), texels.data(), job_);
      while (frames_written_ <= frame) write_between(shot, i, dive.strips());
    }
    store.release_all();
  }

  /// Writes the next frame, which is this anchor or lies between it and the one before.
  void write_between(const Shot& shot, std::size_t anchor, const Strips& strips) {
    const Scene frame = script_.timeline.frame(frames_written_);
    const double pixel_depth = strips.depth(octaves_of(frame.view), 1);
    const auto view_of = [&](std::size_t i, double weight) {
      const Rings& rings = shot.anchors[i].rings;
      const double log2_scale = rings.pixel_depth - pixel_depth - std::log2(rings.even_radius);
      return RingView{&rings,
                      texels_[i % 2].data(),
                      std::exp2(log2_scale),
                      log2_scale,
                      -std::fmod(frame.view.rotate, 360) / 360,
                      frame.view.reflect,
                      weight};
    };
    std::vector<RingView> views;
    double fade = 0;
    if (const std::int64_t ahead = shot.anchors[anchor].frame - frames_written_; ahead > 0) {
      fade = static_cast<double>(ahead) /
             static_cast<double>(shot.anchors[anchor].frame - shot.anchors[anchor - 1].frame);
      views.push_back(view_of(anchor - 1, fade));
    }
    views.push_back(view_of(anchor, 1 - fade));
    if (!assembler_) assembler_.emplace(frame.width, frame.height);
    write_frame(frames_written_, assembler_->assemble(views), report_.seconds.assembly);
  }

  const Script& script_;
  const MovieRequest& request_;
  FrameWriter& writer_;
  MovieReport& report_;
  const Job& job_;
  Stopwatch clock_;
  std::array<Buffer<Texel>, 2> texels_;  // Of the last two anchors.
  std::optional<Assembler> assembler_;
  std::int64_t frames_written_ = 0;
  double bytes_written_ = 0;
  double undecided_ = 0;
};

}  // namespace

MoviePlan plan_movie(const Scene& scene, const MovieRequest& request, const RenderOptions& options) {
  check_request(scene, request, options.method);
  return plan_for(Script(scene, request, Job(options)), request, options.method);
}

MovieReport make_movie(const Scene& scene, const MovieRequest& request, const RenderOptions& options,
                       const std::function<void(const MoviePlan&)>& on_plan) {
  check_request(scene, request, options.method);
  const Job job(options);
  MovieReport report;
  job.run([&] {
    Stopwatch clock;
    const Script script(scene, request, job);
    const std::unique_ptr<FrameWriter> writer = open_output(request.output, script.timeline, job);
    const WorkLock lock(request.work_folder(), std::filesystem::absolute(request.output.file).parent_path());
    report.plan = plan_for(script, request, options.method);
    on_plan(report.plan);
    if (report.plan.bytes_to_write > report.plan.free_bytes) {
      throw Error(
          Error::Kind::environment,
          fmt::format("the disk of {} has too little room for the keyframes; choose another with --work{}",
                      report.plan.work.string(), request.discard ? "" : ", or add --discard"));
    }
    report.seconds.plan = clock.lap();
    Production(script, request, *writer, report, job).run(scene);
  });
  return report;
}

}  // namespace hadal
