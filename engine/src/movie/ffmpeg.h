// The video formats, and the commands that make them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "movie/output.h"

namespace hadal {

struct VideoFormat {
  std::string_view extension;
  std::string_view container;
  std::string_view codec;
  std::string_view audio_codec;  // Empty if it has no sound.
  bool even_sides;
};

/// By the extension. Null if the file is no video.
const VideoFormat* video_format(const std::filesystem::path& file);

/// Encodes so many frames, which it reads from its standard input, into `target`.
std::vector<std::string> encoding_command(const MovieOutput& output, const Timeline& timeline,
                                          std::int64_t frames, const std::filesystem::path& target);

/// Decodes as much of the sound as the movie uses, and writes nothing.
std::vector<std::string> listening_command(const MovieOutput& output, const Timeline& timeline);

/// The contents of a list of silent videos. All but the last are `seconds_each` long.
std::string segment_list(std::span<const std::filesystem::path> segments, double seconds_each);

/// Joins the videos of such a list into `target` as they are, and adds the sound.
std::vector<std::string> joining_command(const MovieOutput& output, const Timeline& timeline,
                                         const std::filesystem::path& list,
                                         const std::filesystem::path& target);

}  // namespace hadal
