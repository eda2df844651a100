// A sample starts where its tile's series ends, and falls through the stages from coarse to fine, then
// through the perturbed core to the plain one.
#include "kernel/kernel.h"

#include <limits>
#include <utility>

#include "number/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/kernel.cpp"
#include <hwy/foreach_target.h>

#include "kernel/escape-inl.h"
#include "kernel/linear-inl.h"
#include "kernel/minibrot-inl.h"
#include "kernel/perturbed-inl.h"
#include "kernel/plain-inl.h"
#include "kernel/wide-inl.h"
#include "skip/ring-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {
namespace {

/// Adds a tile's samples to a swarm, at the values of its series.
template <class C>
void seed(const Course& course, const Batch& batch, const Batch::Tile& tile, Swarm& swarm) {
  const Series& series = tile.series;
  const Real d_factor = splat(C::kWide ? 1 : pow2(series.exponent));
  const Real spacing = splat(C::kWide ? course.spacing.mantissa() : course.spacing.narrow());
  const Real real_axis = splat(course.real_axis);
  const Slot all(swarm, swarm.size);
  for (std::size_t i = 0; i < tile.count; i += kLanes) {
    const Slot slot = all.at(i);
    const std::size_t sample = tile.first + i;
    const Vec2 offset{load(&batch.re[sample]), load(&batch.im[sample])};
    const Vec2 u = position_in(series, offset);
    Vec2 dc = scale_add(offset, spacing, splat(course.origin));
    Vec2 d = scale(evaluate(series, series.terms_that_matter, u), d_factor);
    // The series' rounding must not push a real orbit off the axis, where it would escape.
    d.im = hn::IfThenZeroElse(offset.im == real_axis, d.im);
    if (course.tests_bulbs) {
      // As c = 0 they are found to cycle at once.
      const Mask inside = in_main_bulbs(dc, 0);
      d = choose(inside, splat(Complex()), d);
      dc = choose(inside, splat(Complex()), dc);
    }
    slot.set(Swarm::kD, d);
    slot.set(Swarm::kDc, dc);
    slot.set(Swarm::kSeen, splat(Complex(std::numeric_limits<double>::max())));
    slot.set(Swarm::kRebased, splat(static_cast<double>(series.rebased)));
    slot.set(Swarm::kSample, hn::Iota(kTag, static_cast<double>(sample)));
    if constexpr (C::kSlope) {
      slot.set(Swarm::kSlope, scale(evaluate_slope(series, series.terms_that_matter, u), d_factor));
    }
    if constexpr (C::kWide) slot.set(Swarm::kExponent, splat_exponent(series.exponent));
  }
  swarm.size += tile.count;
}

/// Seeds the tiles whose series end in `stage`.
template <bool kSlope>
void seed_stage(const Course& course, const Batch& batch, std::size_t track, int stage, Workspace& space) {
  const Orbit& orbit = course.reference->orbit;
  for (const Batch::Tile& tile : batch.tiles) {
    const Place& place = tile.series.place;
    if (place.track != track || place.stage != stage || tile.series.inside) continue;
    if (stage > 0 && course.wide && tile.series.exponent < kNarrowFromExponent) {
      seed<Columns<kSlope, true>>(course, batch, tile, space.wide.swarm);
      space.wide.close_party({.step = place.step, .index = place.index});
    } else if (stage == 0 && pow2(tile.series.exponent - 1) >= course.tolerances.plain_from) {
      const std::size_t begin = space.plain.size;
      seed<Columns<kSlope, false>>(course, batch, tile, space.plain);
      leave_reference(orbit, space.plain, begin, orbit.waypoints[place.step].narrow(), place.index);
    } else {
      seed<Columns<kSlope, false>>(course, batch, tile, space.narrow.swarm);
      space.narrow.close_party({.step = place.step, .index = place.index});
    }
  }
}

/// Takes the samples on one reference through all its stages. Those that rebase on the lead-in go onward.
template <bool kSlope>
void follow(const Course& course, std::size_t track, const Batch& batch, Workspace& space) {
  const bool lead_in = track == Course::kLeadIn;
  Queue* onward = lead_in ? &space.onward : nullptr;
  for (int stage = course.reference->top_stage(); stage > 0; --stage) {
    seed_stage<kSlope>(course, batch, track, stage, space);
    if (stage == course.reference->top_stage() && !lead_in) {
      if (course.wide) {
        Minibrot<Columns<kSlope, true>>(course, space.wide).run(space);
      } else {
        Minibrot<Columns<kSlope, false>>(course, space.narrow).run(space);
      }
    }
    sweep(course, space.wide, space, WideStepper<kSlope>{course, space, stage},
          lead_in ? &space.onward_wide : nullptr);
    sweep(course, space.narrow, space, LinearStepper<kSlope>{course, space, stage}, onward);
    std::swap(space.wide, space.finer_wide);
    std::swap(space.narrow, space.finer);
  }
  seed_stage<kSlope>(course, batch, track, 0, space);
  sweep(course, space.narrow, space, PerturbedStepper<kSlope>(course, space), onward);
}

template <bool kSlope>
void iterate_with(const Course& course, const Batch& batch, Workspace& space, Field& field) {
  if (course.lead_in) {
    follow<kSlope>(*course.lead_in, Course::kLeadIn, batch, space);
    std::swap(space.wide, space.onward_wide);
    std::swap(space.narrow, space.onward);
    space.wide.close_party({});
    space.narrow.close_party({});
  }
  follow<kSlope>(course, 0, batch, space);
  using Narrow = Columns<kSlope, false>;
  PlainCore<Narrow>(course, {course.escape_radius, course.spacing.narrow()}, space.plain, space.active)
      .run(Recorder<Narrow>{course, field});
  field.undecided += space.undecided();
}

}  // namespace

void iterate_batch(const Course& course, const Batch& batch, const Channels& channels, Workspace& space,
                   Field& field) {
  if (channels.distance) {
    iterate_with<true>(course, batch, space, field);
  } else {
    iterate_with<false>(course, batch, space, field);
  }
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hadal {

HWY_EXPORT(iterate_batch);

void iterate(const Course& course, const Batch& batch, const Channels& channels, Workspace& space,
             Field& field) {
  space.reset(batch.size);
  field.reset(batch.size, channels);
  for (const Batch::Tile& tile : batch.tiles) {
    if (tile.series.inside && tile.series.iterations() >= course.limit) field.undecided += tile.count;
  }
  HWY_DYNAMIC_DISPATCH(iterate_batch)(course, batch, channels, space, field);
}

}  // namespace hadal
#endif
