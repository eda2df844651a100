#include "movie/output.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "format/atomic_file.h"
#include "format/native_scene.h"
#include "format/png.h"
#include "movie/child_process.h"
#include "scene/refusal.h"
#include "scene/spelling.h"
#include "work/work_folder.h"

namespace hadal {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

constexpr int kDefaultQuality = 80;

struct VideoFormat {
  std::string_view extension;
  std::string_view container;
  std::string_view codec;
  std::string_view audio_codec;  // Empty if it has no sound.
  bool even_sides;
};

constexpr std::array kFormats = {
    VideoFormat{".mp4", "mp4", "libx264", "aac", true},
    VideoFormat{".mov", "mov", "libx264", "aac", true},
    VideoFormat{".mkv", "matroska", "libx264", "aac", true},
    VideoFormat{".webm", "webm", "libvpx-vp9", "libopus", false},
    VideoFormat{".gif", "gif", "gif", "", false},
};

const VideoFormat* video_format(const fs::path& file) {
  const auto* found =
      std::ranges::find(kFormats, lower_case(file.extension().string()), &VideoFormat::extension);
  return found == kFormats.end() ? nullptr : found;
}

/// A file name with %d or %05d in it.
struct Pattern {
  explicit Pattern(const fs::path& file) : folder(file.parent_path()) {
    const std::string name = file.filename();
    const std::size_t mark = name.rfind('%');
    const std::size_t end = mark == std::string::npos ? mark : name.find_first_not_of("0123456789", mark + 1);
    if (end == std::string::npos || name[end] != 'd' || end - mark > 3) {
      refuse(quote(name) + " has no place for the frame's number; write it like frames/%05d.png");
    }
    before = name.substr(0, mark);
    after = name.substr(end + 1);
    digits = end > mark + 1 ? std::stoi(name.substr(mark + 1)) : 0;
  }

  [[nodiscard]] fs::path file(std::int64_t number) const {
    return folder / fmt::format("{}{:0{}}{}", before, number, std::max(digits, 1), after);
  }

  fs::path folder;
  std::string before;
  std::string after;
  int digits = 0;
};

class PngWriter final : public FrameWriter {
 public:
  PngWriter(const fs::path& pattern, const Timeline& timeline, const Job& job)
      : pattern_(pattern), timeline_(timeline), job_(job.without_progress()) {
    if (!pattern_.folder.empty()) make_folder(pattern_.folder);
    const AtomicFile trial(pattern_.file(0));
  }

  void write(std::int64_t number, const Image& image) override {
    AtomicFile file(pattern_.file(number));
    write_png(file, image, native_scene_text(timeline_.frame(number)), job_);
    file.close();
    file.commit();
  }

  void finish() override {}

 private:
  Pattern pattern_;
  const Timeline& timeline_;
  Job job_;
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
  if (format.container == "mp4" || format.container == "mov") append(words, {"-movflags", "+faststart"});
  return words;
}

class VideoWriter final : public FrameWriter {
 public:
  VideoWriter(MovieOutput output, const Timeline& timeline, const Job& job)
      : output_(std::move(output)), timeline_(timeline), job_(job), file_(output_.file) {
    const Scene scene = timeline.frame(0);
    ChildProcess trial(command(1), job);
    trial.write(std::vector<std::uint8_t>(std::size_t{3} * scene.width * scene.height));
    trial.finish();
  }

  void write(std::int64_t /*number*/, const Image& image) override {
    if (!ffmpeg_) ffmpeg_.emplace(command(timeline_.frames()), job_);
    ffmpeg_->write(image.rgb);
  }

  void finish() override {
    ffmpeg_->finish();
    file_.close();
    file_.commit();
  }

 private:
  // "file:" keeps ffmpeg from taking a name for a flag or an address.
  [[nodiscard]] Words command(std::int64_t frames) const {
    const VideoFormat& format = *video_format(output_.file);
    const Scene scene = timeline_.frame(0);
    Words words = {"ffmpeg", "-hide_banner", "-nostdin", "-loglevel", "error", "-xerror", "-y"};
    append(words, {"-f", "rawvideo", "-pixel_format", "rgb24", "-video_size",
                   fmt::format("{}x{}", scene.width, scene.height)});
    append(words, {"-framerate", fmt::format("{}", timeline_.frame_rate()), "-i", "pipe:0"});
    if (!output_.audio.empty()) {
      append(words, {"-i", "file:" + output_.audio.string(), "-map", "0:v", "-map", "1:a:0"});
      const double seconds = static_cast<double>(frames) / timeline_.frame_rate();
      append(words,
             {"-af", fmt::format("apad,atrim=end={:.6f}", seconds), "-c:a", std::string(format.audio_codec)});
    }
    const double frame_bytes = 4.0 * scene.width * scene.height * static_cast<double>(frames);
    append(words, format.codec == "gif" ? gif_words(output_.quality.value_or(kDefaultQuality), frame_bytes)
                                        : video_words(output_, format, scene));
    append(words, {"-f", std::string(format.container), "file:" + file_.temporary().string()});
    return words;
  }

  MovieOutput output_;
  const Timeline& timeline_;
  const Job& job_;
  AtomicFile file_;
  std::optional<ChildProcess> ffmpeg_;  // Ends before its file is removed.
};

}  // namespace

void check_output(const MovieOutput& output) {
  const VideoFormat* format = video_format(output.file);
  if (format == nullptr) {
    if (lower_case(output.file.extension().string()) != ".png") {
      refuse(quote(output.file.string()) +
             " must end in .mp4, .mov, .mkv, .webm or .gif, or be like %05d.png");
    }
    const Pattern valid(output.file);
    if (output.quality) refuse("PNG frames are lossless, and take no --quality");
  }
  if (format == nullptr || format->audio_codec.empty()) {
    if (!output.codec.empty()) refuse("--codec needs a video format, such as .mp4");
    if (!output.audio.empty()) refuse("--audio needs a video format, such as .mp4");
  }
  if (output.audio.empty()) return;
  std::error_code ignored;
  if (!fs::is_regular_file(output.audio, ignored) || ::access(output.audio.c_str(), R_OK) != 0)
    refuse("--audio: cannot read the file " + output.audio.string());
  if (fs::equivalent(output.audio, output.file, ignored))
    refuse("--audio: the movie would replace this file");
}

bool is_padded(const MovieOutput& output, int width, int height) {
  const VideoFormat* format = video_format(output.file);
  return format != nullptr && format->even_sides && (width % 2 != 0 || height % 2 != 0);
}

fs::path default_work_folder(const MovieOutput& output) {
  if (video_format(output.file) != nullptr) return fs::path(output.file).replace_extension(".work");
  const fs::path folder = output.file.parent_path();
  const bool is_named = folder.has_filename() && folder.filename() != "." && folder.filename() != "..";
  return is_named ? fs::path(folder.string() + ".work") : folder / "frames.work";
}

std::unique_ptr<FrameWriter> open_output(const MovieOutput& output, const Timeline& timeline,
                                         const Job& job) {
  if (video_format(output.file) == nullptr) return std::make_unique<PngWriter>(output.file, timeline, job);
  return std::make_unique<VideoWriter>(output, timeline, job);
}

}  // namespace hadal
