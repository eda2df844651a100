// d is a polynomial in dc. Its values at the probes give its first sixteen coefficients, and by the
// maximum principle the error anywhere in the disc is no larger than on the probes' circle.
#include "skip/series.h"

#include <bit>
#include <optional>

#include "number/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "skip/series.cpp"
#include <hwy/foreach_target.h>

#include "skip/probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {
namespace {

/// A lower bound on |dd/du| over the disc, or 0 if the map may fold. Where the derivative keeps to one
/// side of a line on the circle it does so inside, so no pixel sits near a critical point.
HWY_INLINE double least_slope(const Ring& d) {
  const Complex linear = coefficient(d, 1);
  const double size = magnitude(linear);
  if (size == 0) return 0;
  const Complex first_chord = Complex(kRingPowers.re[1][1], kRingPowers.im[1][1]) - 1.0;
  const Vec2 turn = splat(std::conj(times(linear, first_chord)) * (1 / (size * std::norm(first_chord))));
  const RingValues values(d);
  Real least = splat(size);
  for (std::size_t v = 0; v < kRingVectors; ++v) {
    const Vec2 next{load(&values.re[v * kLanes + 1]), load(&values.im[v * kLanes + 1])};
    least = hn::Min(least, mul(mul(sub(next, d[v]), ring_points(v, kRingPoints - 1)), turn).re);
  }
  const double slope = -largest(hn::Neg(least));
  return slope > size / 16 ? slope : 0;
}

class SeriesRun {
 public:
  SeriesRun(const Course& course, const Series& parent, const Disc& disc)
      : course_(course),
        radius_(disc.radius),
        reach_(magnitude(disc.center) + disc.radius),
        probes_(course, parent, disc),
        state_{parent.place, parent.rebased, parent.error_spent},
        pixel_(least_slope(probes_.d().mantissa) / radius_),
        last_good_{probes_.d(), state_, pixel_},
        cycle_start_(probes_.d()) {}

  /// Advances while the series holds. Returns true if no point of the disc escapes.
  bool run() {
    for (unsigned steps = 1; state_.rebased + state_.place.index < course_.limit; ++steps) {
      if (steps % 1024 == 0) course_.poll();
      if (!take_step()) return false;
      if (collapsed_ || !fits()) {
        collapsed_ = course_.tolerances.series > 0 && has_collapsed();
        if (!collapsed_) return false;
      }
      const WideRing z = probes_.d().plus(reference_point());
      if (!stays_bounded(z)) return false;
      const bool rebasing = at_end() || z.size < probes_.d().size;
      if (rebasing) rebase(z);
      if (!collapsed_) last_good_ = {probes_.d(), state_, pixel_};
      if (rebasing) {
        if (has_cycled()) return true;
        // The tile may have been only briefly too large for the coarser stage.
        state_.place.stage = std::min(state_.place.stage + 1, reference().top_stage());
      }
    }
    return true;
  }

  [[nodiscard]] Series result(const Disc& disc, bool inside) const {
    if (inside) return {.disc = disc, .place = state_.place, .rebased = state_.rebased, .inside = true};
    Series series{.disc = disc,
                  .term = coefficients(last_good_.d.mantissa),
                  .terms_that_matter = Series::kTerms,
                  .exponent = last_good_.d.exponent(),
                  .place = last_good_.state.place,
                  .rebased = last_good_.state.rebased,
                  .error_spent = last_good_.state.error_spent};
    double allowance = course_.tolerances.series * last_good_.pixel;
    for (; series.terms_that_matter > 2; --series.terms_that_matter) {
      allowance -= 1.5 * max_norm(series.term[series.terms_that_matter - 1]);
      if (allowance < 0) break;
    }
    return series;
  }

 private:
  struct State {
    Place place;
    std::uint64_t rebased;
    double error_spent;
  };
  struct Checkpoint {
    WideRing d;
    State state;
    double pixel;
  };

  [[nodiscard]] const Reference& reference() const { return *course_.on(state_.place.track).reference; }
  [[nodiscard]] bool at_end() const { return state_.place.index == reference().orbit.length; }

  [[nodiscard]] WideComplex reference_point() const {
    const Place& place = state_.place;
    return place.stage == 0 ? reference().orbit.waypoints[place.step].z()
                            : reference().stage(place.stage).steps[place.step].z;
  }

  /// Takes the step that the tile's pixels would take, so that they can go on from where the probes stop.
  bool take_step() {
    Place& place = state_.place;
    while (place.stage > 0) {
      const LinearStep& step = reference().stage(place.stage).steps[place.step];
      const double error = probes_.error_of(step);
      if (error <= course_.on(place.track).tolerances.linear_step[static_cast<std::size_t>(place.stage)]) {
        place.index += step.length;
        return cross(place.stage, place.step++, error);
      }
      place = {place.track, place.stage - 1, step.first_part, place.index};
    }
    const Waypoint& start = reference().orbit.waypoints[place.step++];
    place.index += static_cast<std::uint64_t>(start.length());
    return probes_.take(reference().orbit, start);
  }

  /// Crosses a linear step, by its parts if need be: d may span many pixels, which magnifies its error.
  bool cross(int stage, std::size_t number, double error) {  // NOLINT(misc-no-recursion)
    const auto& steps = reference().stage(stage).steps;
    const double error_in_pixels = error * (pixel_ > 0 && !collapsed_ ? 2 / pixel_ : reach_);
    if (error_in_pixels * 64 <= course_.tolerances.probe_steps - state_.error_spent) {
      state_.error_spent += error_in_pixels;
      probes_.take(steps[number]);
      return true;
    }
    course_.poll();
    for (std::size_t part = steps[number].first_part; part < steps[number + 1].first_part; ++part) {
      const bool bounded =
          stage == 1 ? probes_.take(reference().orbit, reference().orbit.waypoints[part])
                     : cross(stage - 1, part, probes_.error_of(reference().stage(stage - 1).steps[part]));
      if (!bounded) return false;
    }
    return true;
  }

  /// Whether the terms that the probes cannot see, judged by the last two that they can, are in tolerance.
  bool fits() {
    const Ring& d = probes_.d().mantissa;
    constexpr double kRounding = 0x1p-52;
    const double error =
        magnitude(coefficient(d, kRingPoints - 2)) + magnitude(coefficient(d, kRingPoints - 1)) + kRounding;
    pixel_ = least_slope(d) / radius_;
    return error <= course_.tolerances.series * pixel_;
  }

  /// In a basin of attraction the tile shrinks until rounding hides its pixels. The series is then of no
  /// more use, but while the tile stays that small the probes still tell the fate of all of it.
  [[nodiscard]] bool has_collapsed() const {
    Ring spread = probes_.d().mantissa;
    const Vec2 first{splat(hn::GetLane(spread[0].re)), splat(hn::GetLane(spread[0].im))};
    for (Vec2& value : spread) value = sub(value, first);
    return largest_norm(spread) < 0x1p-16;
  }

  [[nodiscard]] bool stays_bounded(const WideRing& z) const {
    if (z.exponent() < 0) return true;
    // The margin covers the bulge between two probes.
    const double radius = 0.9 * reference().orbit.runaway;
    Real size = splat(0);
    for (const Vec2& value : z.in_units(0)) size = hn::Max(size, squared_norm(value));
    return largest(size) <= radius * radius;
  }

  void rebase(const WideRing& z) {
    pixel_ *= pow2(probes_.d().exponent() - z.exponent());
    probes_.set_d(z);
    state_.rebased += state_.place.index;
    state_.place = {.stage = state_.place.track == Course::kLeadIn ? course_.reference->top_stage()
                                                                   : state_.place.stage};
  }

  /// Brent's cycle test. A circle that never escapes encloses no point that does.
  bool has_cycled() {
    const WideRing& z = probes_.d();
    Ring change = cycle_start_.in_units(z.exponent());
    for (std::size_t v = 0; v < kRingVectors; ++v) change[v] = sub(change[v], z.mantissa[v]);
    if (rebases_ > 0 && largest_norm(change) < (collapsed_ ? 0x1p-46 : 0x1p-30 * pixel_)) return true;
    if (std::has_single_bit(++rebases_)) cycle_start_ = z;
    return false;
  }

  const Course& course_;
  double radius_;
  double reach_;  // From the view's center, in pixels.
  Probes probes_;
  State state_;
  double pixel_;  // The least change of d's mantissa from one pixel to the next.
  Checkpoint last_good_;
  WideRing cycle_start_;
  std::uint64_t rebases_ = 0;
  bool collapsed_ = false;
};

}  // namespace

Series refine(const Course& course, const Series& parent, const Disc& disc) {
  const double spacing = course.spacing.narrow();
  if (course.tests_bulbs &&
      any(in_main_bulbs(splat(course.origin + disc.center * spacing), disc.radius * spacing))) {
    return {.disc = disc, .place = parent.place, .rebased = parent.rebased, .inside = true};
  }
  SeriesRun run(course, parent, disc);
  const bool inside = run.run();
  return run.result(disc, inside);
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hadal {

HWY_EXPORT(refine);

Series initial_series(const Course& course) {
  const std::size_t track = course.lead_in ? Course::kLeadIn : 0;
  const std::int64_t exponent = std::max(course.start.exponent(), course.start_spacing.exponent());
  return {.disc = {.radius = 1},
          .term = {course.start.in_units(exponent), course.start_spacing.in_units(exponent)},
          .terms_that_matter = 2,
          .exponent = exponent,
          .place = {track, course.on(track).reference->top_stage()},
          .inside = course.all_inside};
}

Series refine_series(const Course& course, const Series& parent, const Disc& disc) {
  return parent.inside ? parent : HWY_DYNAMIC_DISPATCH(refine)(course, parent, disc);
}

}  // namespace hadal
#endif
