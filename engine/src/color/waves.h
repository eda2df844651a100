// The default look, on vectors: the transfer "waves", and the layers of shading and lighting.
#pragma once

#include "color/recipe.h"
#include "kernel/field.h"

namespace hadal {

/// Writes the colors of the transfer "waves", already shaded and lit. The inside is black.
void paint_waves(const Recipe& recipe, const Field& field, Color* colors);

/// Shades and lights the colors of any other coloring.
void shade(const Recipe& recipe, const Field& field, Color* colors);

}  // namespace hadal
