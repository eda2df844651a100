#include "render/quadratic.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "kernel/kernel.h"
#include "number/big_complex.h"

namespace hadal {
namespace {

/// The rule allows a thousandth of a pixel, but judges by the distance estimate, which says little of a
/// shift larger than itself. So that samples very near the set pass too, each error is kept far smaller.
Tolerances choose_tolerances(const Reference& reference, const WideReal& spacing, double reach) {
  Tolerances tolerances{.series = 1e-7, .probe_steps = 2e-7, .linear_step = {0}};
  if (reference.stages.empty()) {
    // The probes can be no more exact than their own rounding.
    tolerances.series = std::clamp((WideReal(0x1p-51) / spacing).narrow(), tolerances.series, 1e-4);
    return tolerances;
  }
  // A relative error of d moves a pixel by that part of the distance to the reference, or, once the
  // series has ended, of a tile's width.
  constexpr double kShift = 5e-6;
  constexpr double kTileWidth = 16;
  for (const Stage& stage : reference.stages) {
    const double pixels = std::max(reach, kTileWidth * stage.sensitivity);
    tolerances.linear_step.push_back(std::clamp(kShift / pixels, 0x1p-44, 0x1p-26));
  }
  // A tile whose d has reached 2^-8 stays wider than about 2^-24, far above the plain core's rounding,
  // unless the orbit magnifies that rounding.
  tolerances.plain_from =
      reference.plain_sensitivity <= 4096 ? 0x1p-8 : std::numeric_limits<double>::infinity();
  return tolerances;
}

WideComplex wide_of(const DecimalPoint& point) {
  return BigComplex(point.re, point.im, 53).wide();
}

/// The imaginary offset at which `origin` + offset * `spacing` is real.
double real_offset(const WideComplex& origin, const WideReal& spacing) {
  return -(imaginary_part(origin) / spacing).narrow();
}

}  // namespace

QuadraticReference::QuadraticReference(const Dynamics& dynamics, double escape_radius)
    : julia_(dynamics.julia),
      escape_radius_(escape_radius),
      c_(wide_of(dynamics.c)),
      start_(dynamics.start ? wide_of(*dynamics.start) : WideComplex()) {
  plain_.orbit = Orbit::at_origin(escape_radius);
}

void QuadraticReference::deepen(Orbits orbits, const WideReal& view_radius,
                                const std::function<void()>& poll) {
  view_radius_ = view_radius;
  start_offset_ = orbits.start;
  critical_ = build_stages(std::move(orbits.critical), poll);
  if (orbits.lead_in) lead_in_ = build_stages(std::move(*orbits.lead_in), poll);
}

Course QuadraticReference::course(bool plain, double reach, const WideReal& spacing, std::uint64_t limit,
                                  const std::function<void()>& poll) const {
  const Reference& reference = plain ? plain_ : critical_;
  const Orbit& first = (lead_in_ && !plain ? *lead_in_ : reference).orbit;
  const WideComplex origin = plain ? c_ : WideComplex();
  Course course{.reference = &reference,
                .origin = origin.narrow(),
                .spacing = julia_ ? WideReal() : spacing,
                .start = plain ? start_ : start_offset_,
                .start_spacing = julia_ ? spacing : WideReal(),
                // With no dc to add, the square of d must be in range.
                .wide = !plain && spacing.exponent() < kWideBelowExponent / (julia_ ? 2 : 1),
                .limit = limit,
                .escape_radius = escape_radius_,
                .tests_bulbs = plain && !julia_ && start_.mantissa() == 0.0,
                .all_inside = first.end == Orbit::End::interior && spacing * WideReal(reach) < view_radius_,
                .tolerances = choose_tolerances(reference, spacing, reach),
                .poll = poll};
  const auto& [moving, fixed] = julia_ ? std::pair(course.start, origin) : std::pair(origin, course.start);
  if (first.on_real_axis && fixed.mantissa().imag() == 0) course.real_axis = real_offset(moving, spacing);
  if (lead_in_ && !plain) {
    Course lead_in = course;
    lead_in.reference = &*lead_in_;
    lead_in.tolerances.linear_step = choose_tolerances(*lead_in_, spacing, reach).linear_step;
    course.lead_in = std::make_shared<const Course>(std::move(lead_in));
  }
  return course;
}

}  // namespace hadal
