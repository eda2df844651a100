// Colors and gradients as text.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hadal {

/// 0xRRGGBB in sRGB, from "#rrggbb" or "#rgb". The "#" may be left out.
std::uint32_t parse_color(std::string_view text);
std::string color_text(std::uint32_t srgb);

/// A color of a gradient.
struct Stop {
  std::uint32_t srgb = 0;
  std::optional<double> position;  // In the cycle, 0 to 1. All the stops of a list have one, or none has.
};

/// Whether a palette setting is meant as a list of stops, not as a name.
bool is_stop_list(std::string_view text);

/// From "#001040, #ffffff" or "#001040@0, #ffffff@0.2".
std::vector<Stop> parse_stops(std::string_view text);
std::string stops_text(const std::vector<Stop>& stops);

}  // namespace hadal
