#pragma once

#include <tbb/task_group.h>

#include <exception>
#include <filesystem>
#include <optional>
#include <set>
#include <span>
#include <utility>

#include "movie/anchor.h"
#include "movie/dive.h"
#include "movie/movie.h"
#include "movie/shots.h"

namespace hadal {

/// The strips that a shot is painted from.
std::set<std::int64_t> strips_of(const Shot& shot, const Dive& dive);

/// Where in the work folder this very movie notes its finished frames.
std::filesystem::path output_notes(const Scene& scene, const MovieRequest& request, Method method);

/// Counts what the work folder holds and lacks.
MoviePlan survey(const Scene& scene, const Timeline& timeline, std::span<const Shot> shots,
                 const MovieRequest& request, Method method);

/// Where a keyframe stays after its use.
enum class Retention {
  cache,  // On the disk, and in the system's cache for as long as that likes.
  disk,   // Gigabytes in the cache would push out all else, and new pages cost more than used ones.
  none,
};

/// The keyframes of one dive in a work folder.
class KeyframeStore {
 public:
  KeyframeStore(std::filesystem::path work, Dive& dive, Retention retention = Retention::cache)
      : work_(std::move(work)), dive_(dive), retention_(retention) {}

  [[nodiscard]] bool has(std::int64_t number) const;
  /// Makes the dive's folder, with a note of its settings.
  void make_room() const;
  /// Starts to write the keyframe, which takes one thread while the others go on.
  void put(std::int64_t number, Buffer<std::byte> bytes, const Job& job);
  /// Waits for the last `put`, and gives back its memory.
  Buffer<std::byte> take_spare();

  /// Ends the use of the open keyframes outside this range.
  void release_outside(std::int64_t first, std::int64_t last);
  /// When the shot is done.
  void release_all();

  /// Opens a keyframe that the store has.
  const Keyframe& open(std::int64_t number);
  [[nodiscard]] const Keyframes& opened() const { return opened_; }

 private:
  /// Waits for the last `put`, and throws its error.
  void flush();

  std::filesystem::path work_;
  Dive& dive_;
  Retention retention_;
  Keyframes opened_;
  std::optional<std::int64_t> being_written_;
  Buffer<std::byte> bytes_;     // Of the last `put`.
  std::exception_ptr failure_;  // Kept out of the group, whose destructor would throw it.
  tbb::task_group writing_;
};

/// The pixels of a frame that is rendered by itself, in a work folder.
class StoredStill {
 public:
  StoredStill(const std::filesystem::path& work, const Scene& frame, Method method);

  [[nodiscard]] const std::filesystem::path& file() const { return file_; }
  [[nodiscard]] std::size_t bytes() const { return 3 * Rect{0, 0, width_, height_}.area(); }
  [[nodiscard]] bool is_whole() const { return StoredFile(file_).size() == bytes(); }
  [[nodiscard]] Image read() const;

 private:
  std::filesystem::path file_;
  int width_;
  int height_;
};

}  // namespace hadal
