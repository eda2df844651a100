#include "hadal/render.h"

#include <fmt/core.h>

#include <new>
#include <utility>

#include "format/field_reader.h"
#include "format/outputs.h"
#include "format/recolor.h"
#include "render/job.h"
#include "render/still.h"
#include "render/stopwatch.h"
#include "scene/limits.h"
#include "scene/refusal.h"
#include "scene/validate.h"

namespace hadal {
namespace {

void run_job(const Scene& scene, const RenderOptions& options, const std::function<void(const Job&)>& work) {
  validate(scene);
  if (options.threads < 0 || options.threads > limits::max_threads) {
    refuse(fmt::format("threads: {} is out of range: it must be from 0 to {}", options.threads,
                       limits::max_threads));
  }
  try {
    const Job job(options);
    job.run([&] { work(job); });
  } catch (const std::bad_alloc&) {
    throw Error(Error::Kind::environment, "out of memory");
  }
}

}  // namespace

RenderReport render(const Scene& scene, const std::vector<std::filesystem::path>& files,
                    const RenderOptions& options) {
  if (files.empty()) refuse("no file to write");
  RenderReport report;
  run_job(scene, options, [&](const Job& job) {
    const Still still = render_still(scene, check_outputs(files, scene), job);
    Stopwatch stopwatch;
    write_outputs(files, scene, still, job);
    report = still.report;
    report.seconds.write = stopwatch.lap();
  });
  return report;
}

Scene load_field_scene(const std::filesystem::path& field) {
  Scene scene;
  refusing_at(field.string(), [&] { scene = FieldReader(field).scene(); });
  return scene;
}

RenderReport recolor(const std::filesystem::path& field, const Scene& style,
                     const std::vector<std::filesystem::path>& files, const RenderOptions& options) {
  if (files.empty()) refuse("no file to write");
  RenderReport report;
  run_job(style, options, [&](const Job& job) { report = recolor_field(field, style, files, job); });
  return report;
}

Image render_image(const Scene& scene, const RenderOptions& options) {
  Image image;
  run_job(scene, options, [&](const Job& job) { image = render_still(scene, {.picture = true}, job).image; });
  return image;
}

std::vector<double> render_values(const Scene& scene, const RenderOptions& options) {
  std::vector<double> values;
  run_job(scene, options, [&](const Job& job) {
    const Still still = render_still(scene, {.values = true}, job);
    values.assign(still.values.data(), still.values.data() + still.values.size());
  });
  return values;
}

}  // namespace hadal
