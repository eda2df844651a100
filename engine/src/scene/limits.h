// The stated limits of a scene. docs/scene-files.md lists them for users.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hadal::limits {

inline constexpr int max_side = 1 << 24;
inline constexpr int max_samples = 1024;
inline constexpr std::uint64_t max_iterations = 1'000'000'000'000'000;
inline constexpr int max_threads = 4096;
inline constexpr double min_escape_radius = 2;
inline constexpr double max_escape_radius = 1e100;
inline constexpr double max_stretch = 1e12;
inline constexpr double max_rotate = 1e6;
inline constexpr double min_density = 1e-6;
inline constexpr double max_density = 1e6;
inline constexpr double max_offset = 1e6;
inline constexpr double max_movie_seconds = 86'400;
inline constexpr double max_frame_rate = 240;
inline constexpr double max_look_number = 1e6;
inline constexpr std::size_t max_stops = 4096;

// Powers of ten, since these values leave the range of double.
inline constexpr std::int64_t min_zoom_exponent = -6;
inline constexpr std::int64_t max_zoom_exponent = 1'000'000;
inline constexpr std::int64_t min_coordinate_exponent = -10'000'000;
inline constexpr std::int64_t max_coordinate_exponent = 6;
/// What may follow the "e" of any number, even of zero.
inline constexpr std::int64_t max_written_exponent = 20'000'000;

/// Characters in one number: twice what the deepest zoom can use.
inline constexpr std::size_t max_digits = 2'000'000;
inline constexpr std::size_t max_scene_file_bytes = std::size_t{16} << 20;
/// Keys of a file, entries of a file, words of an entry, or items of a list.
inline constexpr std::size_t max_entries = 100'000;

}  // namespace hadal::limits
