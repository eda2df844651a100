#include "hadal/scene.h"

#include "format/native_scene.h"
#include "format/rust_fractal.h"
#include "format/text_file.h"
#include "format/toml_entries.h"
#include "scene/limits.h"
#include "scene/refusal.h"
#include "scene/validate.h"

namespace hadal {

Scene load_scene(const std::filesystem::path& file, const Scene& base) {
  std::string text;
  refusing_at(file.string(), [&] { text = read_text_file(file, limits::max_scene_file_bytes); });
  const std::vector<Entry> entries = read_toml_entries(text, file.string());
  if (entries.empty()) refuse(file.string() + ": the file holds no settings");

  Scene scene = base;
  if (is_rust_fractal_location(entries)) {
    read_rust_fractal_location(entries, scene);
  } else {
    read_native_scene(entries, scene);
  }
  return scene;
}

void save_scene(const Scene& scene, const std::filesystem::path& file) {
  validate(scene);
  write_text_file(file, native_scene_text(scene));
}

}  // namespace hadal
