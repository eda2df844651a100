#pragma once

#include "color/kalles.h"
#include "color/palette.h"
#include "hadal/scene.h"
#include "kernel/field.h"
#include "number/wide.h"

namespace hadal {

/// A look with its names resolved and its tables made.
struct Recipe {
  /// The color of a value that is counted in iterations.
  [[nodiscard]] Color at_count(double count) const {
    return palette.at(count * look.density + look.offset * palette.length);
  }
  /// The color of a value that is counted in cycles of the palette.
  [[nodiscard]] Color at_cycles(double cycles) const { return at_count(cycles * palette.length); }

  Look look;  // With nothing left to "auto".
  Palette palette;
  Color interior_color;
  Complex light;  // The direction towards the light, in the plane.
  double limit;
  Complex right;  // The picture's directions, in the plane.
  Complex up;
  Canvas canvas;
  KallesTables kalles;
};

/// The distance estimate of a sample, in pixels.
inline double distance_of(const Field& field, std::size_t i) {
  const double re = field.distance_re[i];
  const double im = field.distance_im[i];
  return std::sqrt(re * re + im * im);
}

}  // namespace hadal
