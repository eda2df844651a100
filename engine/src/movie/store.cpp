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

void add_strips(const AnchorPlan& anchor, std::set<std::int64_t>& numbers) {
  for (auto k = anchor.rings.first_strip(); k <= anchor.rings.last_strip(); ++k) numbers.insert(k);
}

/// Keyframes are rendered one anchor ahead.
std::uint64_t most_bytes_in_use(const Shot& shot, const Dive& dive) {
  std::uint64_t most = 0;
  for (std::size_t i = 0; i < shot.anchors.size(); ++i) {
    std::set<std::int64_t> numbers = {dive.innermost()};
    add_strips(shot.anchors[i], numbers);
    add_strips(shot.anchors[std::min(i + 1, shot.anchors.size() - 1)], numbers);
    std::uint64_t bytes = 0;
    for (const std::int64_t number : numbers) bytes += dive.spec(number).bytes();
    most = std::max(most, bytes);
  }
  return most;
}

}  // namespace

std::set<std::int64_t> strips_of(const Shot& shot, const Dive& dive) {
  std::set<std::int64_t> numbers = {dive.innermost()};
  for (const AnchorPlan& anchor : shot.anchors) add_strips(anchor, numbers);
  return numbers;
}

fs::path output_notes(const Scene& scene, const MovieRequest& request, Method method) {
  const MovieOutput& output = request.output;
  const std::string settings =
      fmt::format("{} {} {} {} {} {} {} {}", kKeyframeVersion, static_cast<int>(method),
                  request.seconds.value_or(0), request.frame_rate, output.quality.value_or(0), output.codec,
                  output.file.extension().string(), native_scene_text(scene));
  return request.work_folder() / name_for("output", hash_of(settings));
}

MoviePlan survey(const Scene& scene, const Timeline& timeline, std::span<const Shot> shots,
                 const MovieRequest& request, Method method) {
  MoviePlan plan;
  plan.work = request.work_folder();
  plan.frames = timeline.frames();
  std::set<fs::path> entries = {output_notes(scene, request, method).filename()};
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
    const KeyframeStore store(plan.work, dive);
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
  return number == being_written_ || opened_.contains(number) ||
         Keyframe(work_ / dive_.file(number), dive_.spec(number)).is_whole();
}

void KeyframeStore::make_room() const {
  make_folder(work_ / dive_.folder());
  const fs::path settings = work_ / dive_.folder() / kSettingsName;
  if (StoredFile(settings).size() != dive_.settings().size()) write_text_file(settings, dive_.settings());
}

void KeyframeStore::put(std::int64_t number, Buffer<std::byte> bytes, const Job& job) {
  flush();
  make_room();
  being_written_ = number;
  bytes_ = std::move(bytes);
  writing_.run([this, &job, file = work_ / dive_.file(number)] {
    try {
      store_file(file, {bytes_.data(), bytes_.size()}, job);
      if (retention_ == Retention::disk) start_writing_back(file);
    } catch (...) {
      failure_ = std::current_exception();
    }
  });
}

Buffer<std::byte> KeyframeStore::take_spare() {
  flush();
  return std::exchange(bytes_, {});
}

void KeyframeStore::flush() {
  writing_.wait();
  being_written_.reset();
  if (failure_) std::rethrow_exception(failure_);
}

void KeyframeStore::release_outside(std::int64_t first, std::int64_t last) {
  std::erase_if(opened_, [&](const auto& entry) {
    if (entry.first >= first && entry.first <= last) return false;
    if (retention_ == Retention::disk) drop_from_cache(work_ / dive_.file(entry.first));
    if (retention_ == Retention::none) fs::remove(work_ / dive_.file(entry.first));
    return true;
  });
}

void KeyframeStore::release_all() {
  flush();
  opened_.clear();
  if (retention_ == Retention::none) fs::remove_all(work_ / dive_.folder());
}

const Keyframe& KeyframeStore::open(std::int64_t number) {
  if (number == being_written_) flush();
  const fs::path file = work_ / dive_.file(number);
  // Painting starts with a few scattered rows, which would cost a seek each.
  if (!opened_.contains(number)) start_reading(file);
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
