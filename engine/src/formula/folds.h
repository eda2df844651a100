#pragma once

namespace hadal {

/// Mirrorings of the plane that turn a power of z into one of the Burning Ship's family.
struct Folds {
  bool operator==(const Folds&) const = default;
  [[nodiscard]] bool any() const { return abs_x || abs_y || negate_y || abs_re || abs_im; }

  // Of z = x + iy, before the power.
  bool abs_x = false;
  bool abs_y = false;
  bool negate_y = false;
  // Of the power, before c is added.
  bool abs_re = false;
  bool abs_im = false;
};

}  // namespace hadal
