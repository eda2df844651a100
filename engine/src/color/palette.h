#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "color/spaces.h"

namespace hadal {

/// One cycle of colors, at even steps.
using Palette = std::vector<Color>;
inline constexpr std::size_t kPaletteSize = 4096;

/// One of `palette_names()`.
Palette make_palette(std::string_view name);

}  // namespace hadal
