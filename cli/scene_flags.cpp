#include "scene_flags.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "format/presets.h"
#include "scene/refusal.h"

namespace hadal::cli {
namespace {

std::string flag_name(const Setting& setting, std::string_view prefix = "--") {
  std::string name =
      std::string(prefix).append(setting.key == "formula.expression" ? setting.table() : setting.name());
  std::replace(name.begin(), name.end(), '_', '-');
  return name;
}

std::string help_for(const Setting& setting) {
  const std::string choices =
      setting.choices != nullptr ? fmt::format(": {}", fmt::join(setting.choices(), ", ")) : "";
  return fmt::format("{}{} [{}]", setting.help, choices, setting.write(Scene{}));
}

}  // namespace

void SceneFlags::add_to(Command& command, bool (*offers)(const Setting&)) {
  const std::string group = "Scene (these win over the files)";
  command.operands = {"SCENE", "", "Scene files, merged from left to right", "",
                      [this](const std::string& file) { files_.emplace_back(file); }};
  command.flags.push_back({"--preset", "NAME", "Start from a built-in scene; 'hadal presets' lists them",
                           group, [this](const std::string& name) { preset_ = find_preset(name).name; }});
  for (const Setting& setting : scene_settings()) {
    if (offers != nullptr && !offers(setting)) continue;
    const auto set = [this, &setting](const std::string& value) { values_.emplace_back(&setting, value); };
    if (setting.type == Setting::Type::toggle) {
      command.flags.push_back({flag_name(setting), "", std::string(setting.help), group,
                               [set](const std::string&) { set("true"); }});
      command.flags.push_back({flag_name(setting, "--no-"), "", "The opposite of " + flag_name(setting),
                               group, [set](const std::string&) { set("false"); }});
    } else {
      command.flags.push_back(
          {flag_name(setting), std::string(setting.placeholder), help_for(setting), group, set});
    }
  }
}

Scene SceneFlags::scene(Scene scene) const {
  for (const std::filesystem::path& file : files_) scene = load_scene(file, scene);
  if (!preset_.empty()) scene = load_preset(preset_, scene);
  for (const auto& value : values_) {
    refusing_at(flag_name(*value.first), [&] { value.first->read(scene, value.second); });
  }
  return scene;
}

std::vector<std::string> SceneFlags::words() const {
  std::vector<std::string> words;
  for (const std::string file : files_) words.push_back(file.starts_with('-') ? "./" + file : file);
  if (!preset_.empty()) words.push_back("--preset=" + preset_);
  for (const auto& [setting, value] : values_) {
    const bool is_toggle = setting->type == Setting::Type::toggle;
    words.push_back(is_toggle ? flag_name(*setting, value == "true" ? "--" : "--no-")
                              : flag_name(*setting) + "=" + value);
  }
  return words;
}

}  // namespace hadal::cli
