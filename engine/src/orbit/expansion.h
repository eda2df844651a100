#pragma once

#include <deque>
#include <optional>

#include "formula/map.h"
#include "formula/taylor.h"
#include "orbit/track.h"

namespace hadal {

/// Works out, in MPFR, a map's value at a point and the terms of its step from there.
class Expansion {
 public:
  /// With `fixed_c` the steps have no terms in dc.
  Expansion(const Map& map, const BigComplex& c, bool fixed_c);

  [[nodiscard]] const StepShape& shape() const { return shape_; }

  /// Moves to `z`, and notes what the folds need in `point`. Returns false at a pole.
  bool move_to(const BigComplex& z, TrackPoint& point);

  [[nodiscard]] const BigComplex& value() const { return value_; }

  /// Adds the terms of the step that gives the next d, or with `whole` the next z.
  void append_terms(bool whole, std::deque<WideComplex>& terms);

 private:
  void move_power(const BigComplex& z, TrackPoint& point);

  StepShape shape_;
  const BigComplex& c_;
  int power_;  // 0 unless the map is z^power + c, which needs no expansion in full precision.
  Taylor numerator_;
  std::optional<Taylor> denominator_;
  BigComplex value_, folded_, product_, scratch_;
};

}  // namespace hadal
