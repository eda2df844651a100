#include "movie/dive.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "color/painter.h"
#include "movie/camera.h"
#include "movie/shots.h"
#include "render/auto_limit.h"
#include "work/work_folder.h"

namespace hadal {

Dive::Dive(const Scene& frame, std::int64_t deepest, Method method)
    : scene_(frame),
      method_(method),
      strips_(frame, deepest),
      settings_(fmt::format("version = {}\nmethod = {}\ndeepest octave = {}\n{}", kKeyframeVersion,
                            static_cast<int>(method), deepest, keyframe_settings(frame))),
      identity_(hash_of(settings_)) {
  scene_.view.zoom = zoom_at(static_cast<double>(deepest));
  scene_.view.rotate = 0;
  scene_.view.reflect = false;
}

KeyframeSpec Dive::spec(std::int64_t number) const {
  return {identity_, strips_.shape(number), channels_for(scene_.look)};
}

std::filesystem::path Dive::folder() const {
  return name_for("keyframes", identity_);
}

std::filesystem::path Dive::file(std::int64_t number) const {
  return folder() / fmt::format("{}.key", number);
}

std::int64_t Dive::innermost() const {
  return std::llround(std::floor(strips_.depth(static_cast<double>(strips_.deepest()), Strips::kInnermost)));
}

void Dive::prepare(std::uint64_t other_bytes, const Job& job, Archive* archive) {
  RenderReport unused;
  if (!solver_)
    solver_.emplace(scene_, method_, other_bytes, job, unused, archive, channels_for(scene_.look));
}

// A strip keeps its limit for the whole movie, so nothing can pop. Taking the highest limit of the views that
// show the strip, at whatever size, leaves no false black for a join to reveal.
std::uint64_t Dive::limit_for(std::int64_t number, const Job& job) {
  if (scene_.iterations) return *scene_.iterations;
  const Job silent = job.without_progress();
  const std::int64_t last = std::min(number + 4, strips_.deepest());
  std::uint64_t limit = 0;
  for (std::int64_t octave = last - 6; octave <= last; ++octave) {
    if (!view_limits_.contains(octave)) {
      Scene view = scene_;
      view.view.zoom = zoom_at(static_cast<double>(octave));
      view.height += view.height % 2;  // Like the strips, the view has no row on the real axis.
      const AutomaticLimit found = find_limit(view, *solver_, silent, octave < strips_.deepest());
      view_limits_[octave] = found.iterations;
      undecided_ = std::max(undecided_, found.undecided);
    }
    limit = std::max(limit, view_limits_[octave]);
  }
  return limit;
}

Buffer<std::byte> Dive::render(std::int64_t number, const std::function<void(double)>& on_progress,
                               const Job& job, Buffer<std::byte> spare) {
  return render_keyframe(spec(number), *solver_, limit_for(number, job), on_progress, job, std::move(spare));
}

}  // namespace hadal
