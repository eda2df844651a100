// Palettes that are given by a formula.
#pragma once

#include "color/palette.h"

namespace hadal {

Palette gray_palette(const Look& look);
Palette sine_palette(const Look& look);
Palette ellipse_palette(const Look& look);

}  // namespace hadal
