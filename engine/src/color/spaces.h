// sRGB, linear light and Oklab.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace hadal {

/// Red, green and blue in linear light. The fourth number only pads a color to a vector.
using Color = std::array<float, 4>;
using Triple = std::array<double, 3>;

/// Both take and give 0 to 1.
double linear_from_srgb(double value);
double srgb_from_linear(double value);

Triple oklab_from_linear(const Triple& rgb);
Triple linear_from_oklab(const Triple& lab);

/// Writes three bytes for each color, after multiplying it by `gain` and clamping it.
void encode_srgb(std::span<const Color> colors, float gain, std::uint8_t* out);

}  // namespace hadal
