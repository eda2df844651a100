#pragma once

#include <string_view>

#include "formula/expression.h"
#include "formula/folds.h"

namespace hadal {

/// One iteration, z -> numerator / denominator. With folds it is always z^degree + c.
/// The exact step, the perturbed step and the derivative are all worked out from this.
struct Map {
  /// Of the growth of a large z.
  [[nodiscard]] int degree() const { return numerator.degree().z - denominator.degree().z; }
  [[nodiscard]] bool has_denominator() const { return !(denominator == Polynomial({1})); }
  /// Whether it is z^degree + c, folded or not.
  [[nodiscard]] bool is_power() const;
  /// Whether it is z^2 + c, which has kernels of its own.
  [[nodiscard]] bool is_quadratic() const { return is_power() && degree() == 2 && !folds.any(); }

  Polynomial numerator;
  Polynomial denominator;
  Folds folds;
};

/// The map of one of `formula_names()` at `power`, or of an expression. Refuses one that cannot be drawn.
Map make_map(std::string_view formula, int power);

}  // namespace hadal
