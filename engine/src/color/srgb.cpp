#include <algorithm>
#include <array>

#include "color/spaces.h"
#include "number/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "color/srgb.cpp"
#include <hwy/foreach_target.h>

#include "color/srgb-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {
namespace {

HWY_INLINE void encode_lanes(const Color* colors, Floats gain, std::uint8_t* out) {
  const Light light = load_light(colors->data());
  store_srgb({light.red * gain, light.green * gain, light.blue * gain}, out);
}

}  // namespace

void encode_colors(std::span<const Color> colors, float gain, std::uint8_t* out) {
  for (; colors.size() >= kFloatLanes; colors = colors.subspan(kFloatLanes), out += 3 * kFloatLanes)
    encode_lanes(colors.data(), floats(gain), out);
  if (colors.empty()) return;
  std::array<Color, kFloatLanes> rest{};
  std::array<std::uint8_t, 3 * kFloatLanes> levels{};
  std::ranges::copy(colors, rest.begin());
  encode_lanes(rest.data(), floats(gain), levels.data());
  std::copy_n(levels.begin(), 3 * colors.size(), out);
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hadal {

HWY_EXPORT(encode_colors);

void encode_srgb(std::span<const Color> colors, float gain, std::uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(encode_colors)(colors, gain, out);
}

}  // namespace hadal
#endif
