#pragma once

#include <string_view>

#include "color/recipe.h"
#include "kernel/field.h"

namespace hadal {

struct Coloring {
  std::string_view name;
  /// What it reads beyond the smooth value.
  Channels (*channels)(const Look& look);
  /// Writes a color for each sample, black where it did not escape.
  void (*paint)(const Recipe& recipe, const Field& field, Color* colors);
  /// Whether shading and lighting are on unless the look says otherwise.
  bool is_shaded = false;
};

/// One of `coloring_names()`.
const Coloring& find_coloring(std::string_view name);

}  // namespace hadal
