// From linear light to 8-bit sRGB, on vectors.
#if defined(HADAL_COLOR_SRGB_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_COLOR_SRGB_INL_H
#undef HADAL_COLOR_SRGB_INL_H
#else
#define HADAL_COLOR_SRGB_INL_H
#endif

#include <cstdint>

#include "number/floats-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

struct Light {
  Floats red;
  Floats green;
  Floats blue;
};

/// The nearest level from 0 to 255. The curve is a polynomial in the square root, good to 0.03 of a level.
HWY_INLINE Ints srgb_level(Floats light) {
  const Floats clamped = hn::Min(hn::Max(light, floats(0)), floats(1));
  const Floats root = hn::Sqrt(clamped);
  const Floats curve = polynomial(root, -11.031144, 410.16659, -578.87779, 1478.4341, -2554.9158, 2669.7468,
                                  -1518.1549, 359.64143);
  return nearest_int(hn::IfThenElse(clamped > floats(0.0031308), curve, clamped * floats(255 * 12.92)));
}

/// Writes three bytes for each lane.
HWY_INLINE void store_srgb(const Light& light, std::uint8_t* out) {
  const hn::Rebind<std::uint8_t, decltype(kInts)> bytes;
  hn::StoreInterleaved3(hn::DemoteTo(bytes, srgb_level(light.red)),
                        hn::DemoteTo(bytes, srgb_level(light.green)),
                        hn::DemoteTo(bytes, srgb_level(light.blue)), bytes, out);
}

/// From as many colors as there are lanes.
HWY_INLINE Light load_light(const float* colors) {
  Light light;
  Floats padding;
  hn::LoadInterleaved4(kFloats, colors, light.red, light.green, light.blue, padding);
  return light;
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
