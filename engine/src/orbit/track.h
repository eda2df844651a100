// Reference orbits for any formula. At each point they hold the perturbed step as a ratio of two
// polynomials in d and dc, so one kernel serves every formula.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "formula/folds.h"
#include "number/wide.h"
#include "orbit/orbit.h"

namespace hadal {

/// Which terms a step has: for each power of dc, the number of powers of d.
struct StepShape {
  Folds folds;
  std::vector<int> numerator;
  std::vector<int> denominator;  // Empty if it is 1.
  std::size_t numerator_terms = 0;
  std::size_t terms = 0;
};

struct TrackPoint {
  WideReal x;  // Z. Each part has its own exponent, since a fold looks at the smaller one too.
  WideReal y;
  WideReal power_re;  // The power of the folded Z, if the formula folds that.
  WideReal power_im;
  WideComplex gap;          // Z less the nearest critical point.
  std::size_t nearest = 0;  // The track that starts at that point.
};

struct Track {
  [[nodiscard]] std::uint64_t length() const { return points.size() - 1; }

  std::deque<TrackPoint> points;
  /// `StepShape::terms` for each point but the last: the numerator's, then the denominator's.
  std::deque<WideComplex> terms;
  Orbit::End end = Orbit::End::period;
  /// Next to a pole, the difference of two huge values would lose the smaller. So the last step of an
  /// escape gives z itself, and the last point is 0.
  bool ends_with_whole_step = false;
};

struct Tracks {
  StepShape shape;
  int degree = 2;
  double scale = 1;    // The size of z at which the leading term starts to win.
  double runaway = 4;  // Past this, or the escape radius if less, orbits only run away.
  /// The step at Z = 0 that gives z itself: the plain core's.
  std::vector<WideComplex> plain_terms;
  Complex start{};
  /// If the start is a critical point that moves with c: the step of Newton's method that follows it.
  StepShape follower_shape;
  std::vector<WideComplex> follower_terms;
  Complex critical_point{};  // The first.
  /// One from each critical point, then one from the start if that is none of them. Empty for a shallow view.
  std::vector<Track> tracks;
  std::size_t first = 0;  // The track that pixels start on.
};

}  // namespace hadal
