#include "format/outputs.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <list>

#include "format/atomic_file.h"
#include "format/native_scene.h"
#include "format/npy.h"
#include "format/png.h"
#include "scene/refusal.h"
#include "scene/spelling.h"

namespace hadal {
namespace {

namespace fs = std::filesystem;

struct OutputFormat {
  std::string_view extension;
  bool StillRequest::*needs;
  void (*write)(AtomicFile& file, const Scene& scene, const Still& still, const Job& job);
};

constexpr std::array formats = {
    OutputFormat{".png", &StillRequest::picture,
                 [](AtomicFile& file, const Scene& scene, const Still& still, const Job& job) {
                   write_png(file, still.image, native_scene_text(scene), job);
                 }},
    OutputFormat{".npy", &StillRequest::values,
                 [](AtomicFile& file, const Scene& scene, const Still& still, const Job& job) {
                   write_npy(file, still.values, scene.width, scene.height, job);
                 }},
};

const OutputFormat* find_format(const fs::path& file) {
  const std::string extension = lower_case(file.extension().string());
  return std::find_if(formats.begin(), formats.end(),
                      [&](const OutputFormat& format) { return format.extension == extension; });
}

const OutputFormat& format_of(const fs::path& file) {
  if (has_output_extension(file)) return *find_format(file);
  std::string known;
  for (const OutputFormat& format : formats)
    known += (known.empty() ? "" : " or ") + std::string(format.extension);
  refuse(fmt::format("cannot write {}: the name must end in {}", file.string(), known));
}

}  // namespace

bool has_output_extension(const fs::path& file) {
  return find_format(file) != formats.end();
}

StillRequest check_outputs(std::span<const fs::path> files) {
  StillRequest request;
  for (const fs::path& file : files) {
    // Gone again before the render starts, so that even a killed render leaves nothing behind.
    const AtomicFile trial(file);
    request.*format_of(file).needs = true;
  }
  return request;
}

void write_outputs(std::span<const fs::path> files, const Scene& scene, const Still& still, const Job& job) {
  std::list<AtomicFile> written;
  for (const fs::path& file : files) {
    AtomicFile& output = written.emplace_back(file);
    format_of(file).write(output, scene, still, job);
    output.close();
  }
  job.progress("write", 1);
  for (AtomicFile& output : written) output.commit();
}

}  // namespace hadal
