#include "format/rust_fractal.h"

#include <algorithm>
#include <array>

#include "scene/parse.h"
#include "scene/refusal.h"
#include "scene/settings.h"
#include "scene/spelling.h"

namespace hadal {
namespace {

struct Key {
  std::string_view name;
  void (*read)(Scene& scene, std::string_view text);
};

void read_type(Scene& scene, std::string_view text) {
  const std::string type = lower_case(text);
  if (type != "mandelbrot" && type != "burningship")
    refuse("cannot draw " + quote(text) + ", only 'mandelbrot' and 'burningship'");
  scene.formula.expression = type == "mandelbrot" ? type : "burning-ship";
}

constexpr std::array flat_keys = {
    Key{"real", [](Scene& s, std::string_view t) { find_setting("view.re").read(s, t); }},
    Key{"imag", [](Scene& s, std::string_view t) { find_setting("view.im").read(s, t); }},
    Key{"zoom", [](Scene& s, std::string_view t) { find_setting("view.zoom").read(s, t); }},
    Key{"rotate", [](Scene& s, std::string_view t) { find_setting("view.rotate").read(s, t); }},
    Key{"iterations", [](Scene& s, std::string_view t) { find_setting("formula.iterations").read(s, t); }},
    Key{"fractal_type", read_type},
    Key{"fractal_power", [](Scene& s, std::string_view t) { find_setting("formula.power").read(s, t); }},
};

const Key* find_key(std::string_view name) {
  const auto* found =
      std::find_if(flat_keys.begin(), flat_keys.end(), [&](const Key& key) { return key.name == name; });
  return found == flat_keys.end() ? nullptr : found;
}

[[noreturn]] void refuse_unknown_key(std::string_view name) {
  std::vector<std::string_view> names;
  names.reserve(flat_keys.size());
  for (const Key& key : flat_keys) names.push_back(key.name);
  refuse("unknown key " + quote(name) + " in a rust-fractal location" + suggestion(name, names));
}

bool has_center(const std::vector<Entry>& entries) {
  return find_entry(entries, "real") != nullptr || find_entry(entries, "imag") != nullptr;
}

}  // namespace

bool is_rust_fractal_location(const std::vector<Entry>& entries) {
  if (find_entry(entries, "version") != nullptr) return false;
  return has_center(entries) || std::all_of(entries.begin(), entries.end(), [](const Entry& entry) {
           return find_key(entry.key) != nullptr;
         });
}

void read_rust_fractal_location(const std::vector<Entry>& entries, Scene& scene) {
  // Its imaginary axis points down. A file with no center only adjusts another file's view.
  if (has_center(entries)) scene.view.reflect = true;
  for (const Entry& entry : entries) {
    refusing_at(entry.place, [&] {
      const Key* key = find_key(entry.key);
      if (key == nullptr) refuse_unknown_key(entry.key);
      refusing_at(entry.key, [&] { key->read(scene, entry.single_value()); });
    });
  }
}

}  // namespace hadal
