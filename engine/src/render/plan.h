#pragma once

#include <cstdint>
#include <string>

#include "hadal/render.h"
#include "number/wide.h"

namespace hadal {

/// What the precision selector decided for a view.
struct Plan {
  Method method = Method::automatic;  // Never `automatic`.
  bool wide_exponents = false;
  std::int64_t precision_bits = 0;
  WideReal spacing;        // The width of a pixel in the plane.
  std::string reason;      // Why this method, as a sentence for the user.
  bool meets_rule = true;  // False when a forced method is too coarse for the view.
};

WideReal pixel_spacing(const Scene& scene);

/// A stretched pixel is narrower in one direction.
WideReal finest_spacing(const View& view, const WideReal& spacing);

/// Whether the plain core meets the exactness rule for pixels this far apart.
bool plain_suffices(const Scene& scene, const WideReal& spacing);

/// The precision of the reference for pixels this far apart.
std::int64_t reference_bits(const Scene& scene, const WideReal& spacing);

/// The precision selector. Iterates nothing. The scene must be valid.
Plan make_plan(const Scene& scene, Method requested);

}  // namespace hadal
