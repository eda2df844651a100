#pragma once

#include <vector>

#include "color/palette.h"
#include "hadal/scene.h"
#include "kernel/field.h"
#include "number/wide.h"

namespace hadal {

/// A look, ready to apply to fields.
struct Painter {
  /// `right` and `up` are the picture's directions in the plane.
  Painter(const Look& look, Complex right, Complex up);

  /// Writes the color of each sample. The field needs its distance channels.
  void paint(const Field& field, std::vector<Color>& colors) const;

  Palette palette;
  double density;
  double offset;
  Complex light;  // The direction towards the light, in the plane.
};

}  // namespace hadal
