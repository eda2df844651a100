#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "command.h"
#include "hadal/scene.h"
#include "scene/settings.h"

namespace hadal::cli {

/// The scene files and scene flags of any command that takes a scene.
class SceneFlags {
 public:
  /// The command keeps a pointer to this object.
  void add_to(Command& command);

  /// The files merged from left to right, and then the flags.
  [[nodiscard]] Scene scene() const;

  /// Arguments that give the same scene again.
  [[nodiscard]] std::vector<std::string> words() const;

 private:
  std::vector<std::filesystem::path> files_;
  std::vector<std::pair<const Setting*, std::string>> values_;
};

}  // namespace hadal::cli
