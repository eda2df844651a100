// Where to cut an orbit into the steps of a stage.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <functional>

#include "number/wide.h"

namespace hadal {

/// log2 of the size of `value`, to within a bit.
template <class T>
double depth_of(const Wide<T>& value) {
  return static_cast<double>(value.exponent()) + max_norm(value.mantissa()) - 1;
}

/// Where the step that starts at part `first` should end. Linearizing fails at the orbit's dips, so they
/// go to the starts of steps, and the stages come to follow the orbit's nested periods.
template <class Depth>
std::size_t choose_end(std::size_t first, std::size_t last, double uncrossable, const Depth& depth) {
  constexpr std::size_t kMaxParts = 8;
  // A dip this much deeper than those before it marks a longer period.
  constexpr double kNewDipBits = 4;
  double lowest = depth(first);
  std::size_t best = first + kMaxParts / 2;
  for (std::size_t end = first + 1; end <= first + kMaxParts; ++end) {
    if (end == last) return end;
    const double here = depth(end);
    if ((end > 1 && here < lowest - kNewDipBits) || here < uncrossable) return end;
    lowest = end == first + 1 ? here : std::min(lowest, here);
    if (end > best && here <= depth(best)) best = end;
  }
  return best;
}

/// Joins parts 0 to `last` - 1 into steps. Part `last` is the orbit's end, and becomes a step of its own.
template <class Depth, class Part, class Join>
auto join_parts(std::size_t last, double uncrossable, const Depth& depth, const Part& part, const Join& join,
                const std::function<void()>& poll) {
  std::deque<decltype(part(last))> steps;
  for (std::size_t first = 0; first <= last;) {
    const std::size_t end = first == last ? last + 1 : choose_end(first, last, uncrossable, depth);
    auto step = part(first);
    step.first_part = first;
    while (++first < end) step = join(step, part(first));
    steps.push_back(step);
    poll();
  }
  return steps;
}

/// For `join_parts`: any dip may be crossed.
inline constexpr double kNoDip = -1e300;

}  // namespace hadal
