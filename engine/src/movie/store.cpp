#include "movie/store.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "format/native_scene.h"
#include "format/text_file.h"
#include "work/work_folder.h"

namespace hadal {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kSettingsName = "settings.txt";

std::uint64_t most_bytes_in_use(const Shot& shot, const Dive& dive) {
  std::uint64_t most = 0;
  for (const AnchorPlan& anchor : shot.anchors) {
    std::uint64_t bytes = dive.spec(dive.innermost()).bytes();
    for (auto k = anchor.rings.first_strip(); k <= anchor.rings.last_strip(); ++k)
      bytes += dive.spec(k).bytes();
    most = std::max(most, bytes);
  }
  return most;
}

}  // namespace

std::set<std::int64_t> strips_of(const Shot& shot, const Dive& dive) {
  std::set<std::int64_t> numbers = {dive.innermost()};
  for (const AnchorPlan& anchor : shot.anchors) {
    for (auto k = anchor.rings.first_strip(); k <= anchor.rings.last_strip(); ++k) numbers.insert(k);
  }
  return numbers;
}

MoviePlan survey(const Timeline& timeline, std::span<const Shot> shots, const MovieRequest& request,
                 Method method) {
  MoviePlan plan;
  plan.work = request.work_folder();
  plan.frames = timeline.frames();
  std::set<fs::path> entries;
  std::set<fs::path> keyframes;
  std::uint64_t in_use = 0;
  for (const Shot& shot : shots) {
    const Scene frame = timeline.frame(shot.first);
    if (shot.is_still()) {
      const StoredStill still(plan.work, frame, method);
      ++plan.stills;
      if (!entries.insert(still.file().filename()).second || still.is_whole()) continue;
      ++plan.stills_to_render;
      plan.bytes_to_write += still.bytes();
      continue;
    }
    Dive dive(frame, shot.deepest, method);
    const KeyframeStore store(plan.work, dive, false);
    entries.insert(dive.folder());
    plan.painted_frames += std::ssize(shot.anchors);
    in_use = std::max(in_use, most_bytes_in_use(shot, dive));
    for (const std::int64_t number : strips_of(shot, dive)) {
      if (!keyframes.insert(dive.file(number)).second || store.has(number)) continue;
      ++plan.keyframes_to_render;
      plan.keyframe_bytes += dive.spec(number).bytes();
    }
  }
  plan.keyframes = std::ssize(keyframes);
  plan.bytes_to_write =
      request.discard ? std::min(plan.keyframe_bytes, in_use) : plan.bytes_to_write + plan.keyframe_bytes;
  plan.free_bytes = free_bytes(plan.work);
  plan.unrelated_bytes = stored_bytes(plan.work, entries);
  return plan;
}

bool KeyframeStore::has(std::int64_t number) const {
  return Keyframe(work_ / dive_.file(number), dive_.spec(number)).is_whole();
}

void KeyframeStore::make_room() const {
  make_folder(work_ / dive_.folder());
  const fs::path settings = work_ / dive_.folder() / kSettingsName;
  if (StoredFile(settings).size() != dive_.settings().size()) write_text_file(settings, dive_.settings());
}

void KeyframeStore::put(std::int64_t number, Buffer<std::byte> bytes, const Job& job) {
  flush();
  make_room();
  being_written_ = std::move(bytes);
  writing_.run([this, &job, file = work_ / dive_.file(number)] {
    try {
      store_file(file, {being_written_.data(), being_written_.size()}, job);
    } catch (...) {
      failure_ = std::current_exception();
    }
  });
}

void KeyframeStore::flush() {
  writing_.wait();
  being_written_ = {};
  if (failure_) std::rethrow_exception(failure_);
}

void KeyframeStore::release_outside(std::int64_t first, std::int64_t last) {
  std::erase_if(opened_, [&](const auto& entry) {
    if (entry.first >= first && entry.first <= last) return false;
    if (discard_) fs::remove(work_ / dive_.file(entry.first));
    return true;
  });
}

void KeyframeStore::release_all() {
  opened_.clear();
  if (discard_) fs::remove_all(work_ / dive_.folder());
}

const Keyframe& KeyframeStore::open(std::int64_t number) {
  flush();
  const fs::path file = work_ / dive_.file(number);
  const Keyframe& keyframe = opened_.try_emplace(number, file, dive_.spec(number)).first->second;
  if (!keyframe.is_whole()) throw Error(Error::Kind::environment, "cannot read " + file.string());
  return keyframe;
}

StoredStill::StoredStill(const fs::path& work, const Scene& frame, Method method)
    : file_(work /
            name_for("still", hash_of(fmt::format("{} {} {}", kKeyframeVersion, static_cast<int>(method),
                                                  native_scene_text(frame))))),
      width_(frame.width),
      height_(frame.height) {}

Image StoredStill::read() const {
  Image image{width_, height_, std::vector<std::uint8_t>(bytes())};
  StoredFile(file_).read(0, std::as_writable_bytes(std::span(image.rgb)));
  return image;
}

}  // namespace hadal
