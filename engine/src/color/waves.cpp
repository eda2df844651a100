#include "color/waves.h"

#include <algorithm>

#include "number/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "color/waves.cpp"
#include <hwy/foreach_target.h>

#include "number/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {
namespace {

HWY_INLINE Real load_floats(const float* from) {
  return hn::PromoteTo(kTag, hn::LoadU(hn::Rebind<float, Tag>(), from));
}

/// log2 x to within 0.006, with no jump in value or slope.
HWY_INLINE Real rough_log2(Real x) {
  const Real exponent = exponent_lanes(x);
  const Real t = hn::MulSub(x, pow2_lanes(hn::Neg(exponent)), splat(1));
  return hn::MulAdd(t, hn::MulAdd(t, hn::MulAdd(t, splat(0.164), splat(-0.6067)), splat(1.4427)), exponent);
}

/// Close to the sine of `turns` whole turns.
HWY_INLINE Real wave(Real turns) {
  const Real x = turns - hn::Round(turns);
  return x * hn::NegMulAdd(hn::Abs(x), splat(16), splat(8));
}

/// The place in the palette, in cycles. No one rate suits every view: at depth the values may span ten
/// iterations or a million. So waves of several lengths ride on a slow rise, and each fades out where the
/// distance shows that it would pass in a few pixels. It needs to know nothing of the rest of the view.
HWY_INLINE Real palette_position(Real smooth, Real distance) {
  struct Wave {
    double iterations;
    double cycles;
  };
  constexpr std::array<Wave, 4> kWaves{{{53, 0.11}, {331, 0.13}, {2069, 0.15}, {12931, 0.15}}};
  Real position = hn::MulAdd(rough_log2(smooth + splat(1)), splat(0.17), hn::Sqrt(smooth) * splat(1 / 45.0));
  for (const Wave& each : kWaves) {
    const Real room = hn::Min(distance * splat(each.iterations / 200), splat(1));
    const Real height = room * (splat(2) - room) * splat(each.cycles);
    position = hn::MulAdd(wave(smooth * splat(1 / each.iterations)), height, position);
  }
  // Tint by distance too, so that shapes stand out where the value hardly changes.
  const Real nearness = rough_log2(hn::Min(hn::Max(distance, splat(1 / 64.0)), splat(64)));
  return hn::NegMulAdd(nearness, splat(0.025), position + splat(0.29));
}

/// The recipe's numbers, copied so that writing a color cannot seem to change them.
struct Constants {
  explicit Constants(const Recipe& recipe)
      : palette(&recipe.palette),
        entries(recipe.palette.rates ? nullptr : recipe.palette.entries.data()),
        size(static_cast<double>(recipe.palette.entries.size())),
        density(recipe.look.density),
        offset(recipe.look.offset),
        shading(recipe.look.shading.value_or(0)),
        lighting(recipe.look.lighting.value_or(0)),
        light(recipe.light) {}

  const Palette* palette;
  const Color* entries;  // Null if a color is more than one entry.
  double size;
  double density;
  double offset;
  double shading;
  double lighting;
  Complex light;
};

/// Darkens towards the set, and lights the slopes. Detail finer than a pixel fades to an even dark tone.
HWY_INLINE Real brightness(Vec2 away, Real distance, const Constants& k) {
  const Real openness = hn::Sqrt(distance / (distance + splat(0.6)));
  const Real facing = hn::MulAdd(away.re, splat(k.light.real()), away.im * splat(k.light.imag()));
  // Very far from the set the slope underflows and has no direction.
  const Real softened = hn::MulAdd(distance, hn::MulAdd(distance, splat(1e-12), splat(1)), splat(0.15));
  const Real relief = hn::MulAdd(facing / softened, splat(0.42 * k.lighting), splat(1));
  return hn::MulAdd(openness, splat(0.8 * k.shading), splat(1 - 0.9 * k.shading)) * relief;
}

/// Shades one vector of samples, whose colors are those of the waves or else are in place.
template <bool kWaves>
HWY_INLINE void paint_lanes(const Constants& k, const double* values, const float* distance_re,
                            const float* distance_im, Color* colors) {
  const Real value = load(values);
  const Mask escaped = value < splat(1e300);
  const Vec2 away{load_floats(distance_re), load_floats(distance_im)};
  const Real distance = hn::Sqrt(squared_norm(away));
  std::array<float, kLanes> gains{};
  const hn::Rebind<float, Tag> floats;
  hn::StoreU(hn::DemoteTo(floats, hn::IfThenElseZero(escaped, brightness(away, distance, k))), floats,
             gains.data());
  const auto put = [&](std::size_t lane, const Color& color) {
    const hn::CappedTag<float, 4> parts;
    for (std::size_t c = 0; c < color.size(); c += hn::Lanes(parts)) {
      hn::StoreU(hn::LoadU(parts, &color[c]) * hn::Set(parts, gains[lane]), parts, &colors[lane][c]);
    }
  };
  if constexpr (!kWaves) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) put(lane, colors[lane]);
    return;
  }

  const Real smooth = hn::IfThenElseZero(escaped, hn::Max(value, splat(0)));
  const Real position = hn::MulAdd(palette_position(smooth, distance), splat(k.density), splat(k.offset));
  if (k.entries == nullptr) {
    std::array<double, kLanes> steps{};
    store(position * splat(k.palette->length), steps.data());
    for (std::size_t lane = 0; lane < kLanes; ++lane) put(lane, k.palette->at(steps[lane]));
    return;
  }
  const Real index = (position - hn::Floor(position)) * splat(k.size);
  std::array<std::int32_t, kLanes> entries{};
  const hn::Rebind<std::int32_t, Tag> ints;
  hn::StoreU(hn::DemoteTo(ints, hn::IfThenElseZero(index < splat(k.size), index)), ints, entries.data());
  for (std::size_t lane = 0; lane < kLanes; ++lane) put(lane, k.entries[entries[lane]]);
}

template <bool kWaves>
HWY_INLINE void paint_all(const Recipe& recipe, const Field& field, Color* colors) {
  const Constants constants(recipe);
  const std::size_t size = field.smooth.size();
  std::size_t i = 0;
  for (; i + kLanes <= size; i += kLanes) {
    paint_lanes<kWaves>(constants, &field.smooth[i], &field.distance_re[i], &field.distance_im[i],
                        colors + i);
  }
  std::array<double, kLanes> smooth{};
  std::array<float, kLanes> re{};
  std::array<float, kLanes> im{};
  std::array<Color, kLanes> rest{};
  std::copy_n(field.smooth.data() + i, size - i, smooth.begin());
  std::copy_n(field.distance_re.data() + i, size - i, re.begin());
  std::copy_n(field.distance_im.data() + i, size - i, im.begin());
  std::copy_n(colors + i, size - i, rest.begin());
  paint_lanes<kWaves>(constants, smooth.data(), re.data(), im.data(), rest.data());
  std::copy_n(rest.begin(), size - i, colors + i);
}

}  // namespace

void paint_wave_lanes(const Recipe& recipe, const Field& field, Color* colors) {
  paint_all<true>(recipe, field, colors);
}

void shade_lanes(const Recipe& recipe, const Field& field, Color* colors) {
  paint_all<false>(recipe, field, colors);
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hadal {

HWY_EXPORT(paint_wave_lanes);
HWY_EXPORT(shade_lanes);

void paint_waves(const Recipe& recipe, const Field& field, Color* colors) {
  HWY_DYNAMIC_DISPATCH(paint_wave_lanes)(recipe, field, colors);
}

void shade(const Recipe& recipe, const Field& field, Color* colors) {
  HWY_DYNAMIC_DISPATCH(shade_lanes)(recipe, field, colors);
}

}  // namespace hadal
#endif
