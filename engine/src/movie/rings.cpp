#include "movie/rings.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>

#include "number/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "movie/rings.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, kVectorSlack> kFloats;
constexpr hn::CappedTag<std::int32_t, kVectorSlack> kInts;
using Floats = hn::Vec<decltype(kFloats)>;
using Ints = hn::Vec<decltype(kInts)>;

constexpr int kRedTop = 2047;
constexpr int kBlueTop = 1023;
constexpr double kBrightest = 2;

HWY_INLINE Floats floats(double x) {
  return hn::Set(kFloats, static_cast<float>(x));
}

HWY_INLINE Ints ints(std::int64_t x) {
  return hn::Set(kInts, static_cast<std::int32_t>(x));
}

HWY_INLINE Ints quantize(Floats light, int top) {
  const Floats root = hn::Sqrt(hn::Min(hn::Max(light, floats(0)), floats(kBrightest)));
  return hn::NearestInt(root * floats(top / std::sqrt(kBrightest)));
}

/// In units of one step squared.
struct Light {
  HWY_INLINE void add(Ints texel, Floats weight) {
    const auto add_field = [&](Ints field, Floats& sum) HWY_ATTR {
      const Floats root = hn::ConvertTo(kFloats, field);
      sum = hn::MulAdd(root * root, weight, sum);
    };
    add_field(hn::And(texel, ints(kRedTop)), red);
    add_field(hn::And(hn::ShiftRight<11>(texel), ints(kRedTop)), green);
    add_field(hn::And(hn::ShiftRight<22>(texel), ints(kBlueTop)), blue);
  }

  Floats red;
  Floats green;
  Floats blue;
};

/// For each pixel of a tile, two neighbors in one ring.
struct Taps {
  std::array<std::int32_t, PolarTile::kPixels> first;
  std::array<float, PolarTile::kPixels> first_weight;
  std::array<float, PolarTile::kPixels> second_weight;
  std::array<Texel, 2 * PolarTile::kPixels> texels;
};

HWY_INLINE void place_taps(const Rings& rings, Ints ring, Floats turns, Floats weight, std::size_t i,
                           Taps& taps) {
  const Ints even = hn::Min(ring, ints(rings.even_rings));
  const Ints start = even * (even * ints(3) + ints(2)) + (ring - even) * ints(rings.strip_columns + 2);
  const Ints columns =
      hn::IfThenElse(ring < ints(rings.even_rings), ring * ints(6) + ints(3), ints(rings.strip_columns));
  const Floats place = hn::MulAdd(turns, hn::ConvertTo(kFloats, columns), floats(0.5));
  const Ints column = hn::ConvertTo(kInts, place);
  const Floats second = (place - hn::ConvertTo(kFloats, column)) * weight;
  hn::StoreU(start + column, kInts, &taps.first[i]);
  hn::StoreU(weight - second, kFloats, &taps.first_weight[i]);
  hn::StoreU(second, kFloats, &taps.second_weight[i]);
}

/// Finds the texels on the ring inside each pixel, and on the ring outside it.
HWY_INLINE void find_taps(const RingView view, const PolarTile& tile, Taps& inside, Taps& outside) {
  const Rings rings = *view.rings;
  for (std::size_t i = 0; i < PolarTile::kPixels; i += hn::Lanes(kFloats)) {
    const Floats inner = hn::LoadU(kFloats, &tile.radius[i]) * floats(view.scale * rings.even_rings);
    const Floats outer = hn::MulAdd(hn::LoadU(kFloats, &tile.log2_radius[i]) + floats(view.log2_scale),
                                    floats(rings.strip_rows), floats(rings.even_rings));
    const Floats edge = hn::IfThenElse(inner < floats(rings.even_rings), inner, outer);
    const Floats place = hn::Min(hn::Max(edge - floats(0.5), floats(0)), floats(rings.count - 2));
    const Ints ring = hn::ConvertTo(kInts, place);
    const Floats second = (place - hn::ConvertTo(kFloats, ring)) * floats(view.weight);

    Floats turns = (hn::LoadU(kFloats, &tile.turns[i]) + floats(view.turn)) * floats(view.reflect ? -1 : 1);
    turns = turns - hn::Floor(turns);
    place_taps(rings, ring, turns, floats(view.weight) - second, i, inside);
    place_taps(rings, ring + ints(1), turns, second, i, outside);
  }
  // A loop of nothing but loads keeps many cache misses in flight, which gather instructions do not.
  for (Taps* taps : {&inside, &outside}) {
    for (std::size_t i = 0; i < PolarTile::kPixels; ++i)
      std::memcpy(&taps->texels[2 * i], view.texels + taps->first[i], 2 * sizeof(Texel));
  }
}

}  // namespace

void pack(std::span<const Color> colors, Texel* texels) {
  for (std::size_t i = 0; i < colors.size(); i += hn::Lanes(kFloats)) {
    Light light;
    Floats padding;
    hn::LoadInterleaved4(kFloats, colors[i].data(), light.red, light.green, light.blue, padding);
    const Ints texel =
        hn::Or3(quantize(light.red, kRedTop), hn::ShiftLeft<11>(quantize(light.green, kRedTop)),
                hn::ShiftLeft<22>(quantize(light.blue, kBlueTop)));
    hn::StoreU(texel, kInts, texels + i);
  }
}

void sample(std::span<const RingView> views, const PolarTile& tile, Color* colors) {
  std::array<Taps, 4> all_taps;
  for (std::size_t v = 0; v < views.size(); ++v)
    find_taps(views[v], tile, all_taps[2 * v], all_taps[2 * v + 1]);
  for (std::size_t i = 0; i < PolarTile::kPixels; i += hn::Lanes(kFloats)) {
    Light light{floats(0), floats(0), floats(0)};
    for (const Taps& taps : std::span(all_taps).first(2 * views.size())) {
      Ints first;
      Ints second;
      hn::LoadInterleaved2(kInts, &taps.texels[2 * i], first, second);
      light.add(first, hn::LoadU(kFloats, &taps.first_weight[i]));
      light.add(second, hn::LoadU(kFloats, &taps.second_weight[i]));
    }
    const Floats red_unit = floats(kBrightest / kRedTop / kRedTop);
    hn::StoreInterleaved4(light.red * red_unit, light.green * red_unit,
                          light.blue * floats(kBrightest / kBlueTop / kBlueTop), floats(0), kFloats,
                          colors[i].data());
  }
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hadal {
namespace {

// A mean over this width, and then linear interpolation, blurs as much as a mean over one pixel does.
constexpr double kRingWidth = 0.6;

}  // namespace

HWY_EXPORT(pack);
HWY_EXPORT(sample);

Rings::Rings(const Strips& strips, double octaves, double reach)
    : pixel_depth(strips.depth(octaves, 1)),
      strip_columns(strips.full_shape().columns),
      strip_rows(strips.full_shape().rows),
      even_rings(static_cast<int>(std::lround(strip_rows / std::numbers::ln2))) {
  const double row = std::round((pixel_depth - std::log2(even_rings * kRingWidth)) * strip_rows);
  even_radius = std::exp2(pixel_depth - row / strip_rows);
  const double last = reach < even_radius ? reach / even_radius * even_rings
                                          : even_rings + std::log2(reach / even_radius) * strip_rows;
  count = static_cast<int>(last) + 3;
}

double Rings::radius(int ring) const {
  if (ring < even_rings) return std::max(Strips::kInnermost, even_radius * ring / even_rings);
  return even_radius * std::exp2(static_cast<double>(ring - even_rings) / strip_rows);
}

std::int64_t Rings::start(int ring) const {
  const std::int64_t even = std::min(ring, even_rings);
  return even * (3 * even + 2) + (ring - even) * (strip_columns + 2);
}

double Rings::depth(int ring) const {
  return pixel_depth - std::log2(radius(ring));
}

std::int64_t Rings::first_strip() const {
  return std::llround(std::floor(depth(count)));
}

std::int64_t Rings::last_strip() const {
  return std::llround(std::floor(depth(0)));
}

void pack_texels(std::span<const Color> colors, Texel* texels) {
  HWY_DYNAMIC_DISPATCH(pack)(colors, texels);
}

void sample_rings(std::span<const RingView> views, const PolarTile& tile, Color* colors) {
  HWY_DYNAMIC_DISPATCH(sample)(views, tile, colors);
}

}  // namespace hadal
#endif
