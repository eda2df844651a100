#include "color/generators.h"

#include <numbers>

namespace hadal {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

/// a x + b y
Triple combine(double a, const Triple& x, double b, const Triple& y) {
  return {a * x[0] + b * y[0], a * x[1] + b * y[1], a * x[2] + b * y[2]};
}

Triple cross(const Triple& x, const Triple& y) {
  return {x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]};
}

/// The unit vector across `normal` whose red and green parts are in proportion to those of minus the center.
Triple first_axis(const Triple& normal, Triple center) {
  if (center[0] == 0 && center[1] == 0) center = {1, 1, 0};
  // Blue lies in such a plane, and is the limit of the planes near it.
  if (std::abs(normal[2]) < 1e-12) return {0, 0, 1};
  const double blue = (center[0] * normal[0] + center[1] * normal[1]) / normal[2];
  const double length = std::hypot(center[0], center[1], blue);
  return {-center[0] / length, -center[1] / length, blue / length};
}

}  // namespace

Palette gray_palette(const Look& /*look*/) {
  Palette palette{.entries = {}, .length = 64};
  for (int n = 0; n < 64; ++n) {
    const double level = std::abs(n - 31) * 7 + 31;
    palette.entries.push_back(color_from_levels({level, level, level}));
  }
  return palette;
}

Palette sine_palette(const Look& look) {
  // The channels share no cycle. That of red, by default, is the unit of the offset.
  Palette palette{.entries = {}, .length = kTurn * Look{}.sine_periods[0]};
  Triple rates{};
  for (std::size_t c = 0; c < 3; ++c)
    rates[c] = palette.length / (kTurn * look.sine_periods[c] * look.sine_scale);
  palette.rates = rates;
  for (std::size_t entry = 0; entry < kPaletteSize; ++entry) {
    const double angle = kTurn * (static_cast<double>(entry) + 0.5) / kPaletteSize;
    Triple levels{};
    for (std::size_t c = 0; c < 3; ++c) levels[c] = 128 + 127 * std::sin(look.sine_phases[c] + angle);
    palette.entries.push_back(color_from_levels(levels));
  }
  return palette;
}

Palette ellipse_palette(const Look& look) {
  constexpr int kPoints = 720;
  const auto [g, h, q] = combine(kTurn / 360, look.ellipse_angles, 0, {});
  const Triple normal{std::cos(g) * std::cos(h), std::cos(g) * std::sin(h), std::sin(g)};
  const Triple unturned = first_axis(normal, look.ellipse_center);
  const Triple first = combine(std::cos(q), unturned, std::sin(q), cross(normal, unturned));
  const Triple second = cross(normal, first);
  Palette palette{.entries = {}, .length = kPoints};
  for (int point = 0; point < kPoints; ++point) {
    const double angle = kTurn * point / kPoints;
    const Triple spoke = combine(look.ellipse_radii[0] * std::cos(angle), first,
                                 look.ellipse_radii[1] * std::sin(angle), second);
    palette.entries.push_back(color_from_levels(combine(1, look.ellipse_center, 1, spoke)));
  }
  return palette;
}

}  // namespace hadal
