#include "movie/ffmpeg.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "scene/spelling.h"

namespace hadal {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

constexpr int kDefaultQuality = 80;

constexpr std::array kFormats = {
    VideoFormat{".mp4", "mp4", "libx264", "aac", true},
    VideoFormat{".mov", "mov", "libx264", "aac", true},
    VideoFormat{".mkv", "matroska", "libx264", "aac", true},
    VideoFormat{".webm", "webm", "libvpx-vp9", "libopus", false},
    VideoFormat{".gif", "gif", "gif", "", false},
};

void append(Words& words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
}

Words gif_words(int quality, double frame_bytes) {
  // One palette keeps the colors steady, but ffmpeg holds every frame in memory until it has chosen it.
  const bool one_palette = frame_bytes < 500e6;
  return {"-vf", fmt::format("split[a][b];[a]palettegen=max_colors={}:stats_mode={}[p];"
                             "[b][p]paletteuse=dither=bayer:bayer_scale=5:new={}",
                             std::min(256L, std::lround(std::exp2(3 + quality / 16.0))),
                             one_palette ? "full" : "single", one_palette ? 0 : 1)};
}

Words video_words(const MovieOutput& output, const VideoFormat& format, const Scene& scene) {
  const std::string codec = output.codec.empty() ? std::string(format.codec) : output.codec;
  std::string filters = "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd,format=yuv420p";
  if (is_padded(output, scene.width, scene.height)) {
    const int right = scene.width % 2;
    const int bottom = scene.height % 2;
    filters = fmt::format("format=gbrp,pad=iw+{0}:ih+{1},fillborders=right={0}:bottom={1}:mode=smear,{2}",
                          right, bottom, filters);
  }
  Words words = {"-vf", filters, "-c:v", codec};
  // An encoder's bytes depend on its threads, whose number would follow the cores that the process may use.
  append(words, {"-threads", "8"});
  append(words,
         {"-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "bt709", "-color_range", "tv"});
  const int quality = output.quality.value_or(kDefaultQuality);
  const bool to_63 = codec.starts_with("libvpx") || codec.find("av1") != std::string::npos;
  append(words, {"-crf", std::to_string(std::lround(to_63 ? 63 - 0.44 * quality : 51 - 0.41 * quality))});
  if (codec == "libvpx-vp9") append(words, {"-b:v", "0", "-row-mt", "1", "-cpu-used", "2"});
  return words;
}

// "file:" keeps ffmpeg from taking a name for a flag or an address.
std::string address_of(const fs::path& file) {
  return "file:" + file.string();
}

Words first_words() {
  return {"ffmpeg", "-hide_banner", "-nostdin", "-loglevel", "error", "-xerror", "-y"};
}

Words full_command(const Words& source, const Words& video, const MovieOutput& output, double seconds,
                   const fs::path& target) {
  const VideoFormat& format = *video_format(output.file);
  Words words = first_words();
  append(words, source);
  if (!output.audio.empty()) {
    append(words, {"-i", address_of(output.audio), "-map", "0:v", "-map", "1:a:0"});
    append(words,
           {"-af", fmt::format("apad,atrim=end={:.6f}", seconds), "-c:a", std::string(format.audio_codec)});
  }
  append(words, video);
  if (format.container == "mp4" || format.container == "mov") append(words, {"-movflags", "+faststart"});
  // Matroska would otherwise get a random identity.
  append(words, {"-fflags", "+bitexact", "-f", std::string(format.container), address_of(target)});
  return words;
}

}  // namespace

const VideoFormat* video_format(const fs::path& file) {
  const auto* found =
      std::ranges::find(kFormats, lower_case(file.extension().string()), &VideoFormat::extension);
  return found == kFormats.end() ? nullptr : found;
}

Words encoding_command(const MovieOutput& output, const Timeline& timeline, std::int64_t frames,
                       const fs::path& target) {
  const VideoFormat& format = *video_format(output.file);
  const Scene scene = timeline.frame(0);
  Words source = {"-f",    "rawvideo",    "-pixel_format",
                  "rgb24", "-video_size", fmt::format("{}x{}", scene.width, scene.height)};
  append(source, {"-framerate", fmt::format("{}", timeline.frame_rate()), "-i", "pipe:0"});
  const double frame_bytes = 4.0 * scene.width * scene.height * static_cast<double>(frames);
  const Words video = format.codec == "gif" ? gif_words(output.quality.value_or(kDefaultQuality), frame_bytes)
                                            : video_words(output, format, scene);
  return full_command(source, video, output, static_cast<double>(frames) / timeline.frame_rate(), target);
}

Words listening_command(const MovieOutput& output, const Timeline& timeline) {
  Words words = first_words();
  append(words, {"-i", address_of(output.audio), "-map", "0:a:0", "-t",
                 fmt::format("{:.6f}", static_cast<double>(timeline.frames()) / timeline.frame_rate()), "-f",
                 "null", "-"});
  return words;
}

std::string segment_list(std::span<const fs::path> segments, double seconds_each) {
  std::string text;
  for (const fs::path& segment : segments) {
    text += "file '";
    for (const char letter : address_of(fs::absolute(segment))) {
      if (letter == '\'') text += R"('\')";
      text += letter;
    }
    text += fmt::format("'\nduration {:.6f}\n", seconds_each);
  }
  return text;
}

Words joining_command(const MovieOutput& output, const Timeline& timeline, const fs::path& list,
                      const fs::path& target) {
  return full_command({"-f", "concat", "-safe", "0", "-i", address_of(list)}, {"-c:v", "copy"}, output,
                      static_cast<double>(timeline.frames()) / timeline.frame_rate(), target);
}

}  // namespace hadal
