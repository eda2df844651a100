#include <bit>
#include <limits>
#include <utility>

#include "formula/critical_points.h"
#include "kernel/general_course.h"
#include "number/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/general.cpp"
#include <hwy/foreach_target.h>

#include "kernel/general_plain-inl.h"
#include "kernel/general_sweep-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {
namespace {

/// Moves each sample's start from the center's critical point to its own.
template <class R>
HWY_NOINLINE void follow_critical_point(const GeneralCourse& course, Swarm& swarm) {
  const Tracks& tracks = course.reference->tracks;
  GeneralStep<R> newton(tracks.follower_shape);
  newton.load({}, tracks.follower_terms.begin());
  const Offsets<R> offsets(course, course.spacing);
  pad(swarm);
  for (std::size_t i = 0; i < swarm.size; i += kLanes) {
    const Slot slot(swarm, i);
    Mask moving = slot.living();
    for (int step = 0; step < kMostFollowingSteps && any(moving); ++step) {
      const Pair<R> d = State<R>::get(slot);
      const Pair<R> next = newton(d, offsets(slot));
      State<R>::set(slot, {choose(moving, next.re, d.re), choose(moving, next.im, d.im)});
      const auto change = size_of(value_of(next) + value_of(Pair<R>{-d.re, -d.im}));
      moving = hn::And(moving, is_negative(size_of(next) * R::Base::of(WideReal(0x1p-40)) + -change));
    }
  }
}

template <class R>
void seed_general(const GeneralCourse& course, const Batch& batch, const Watch& watch, Swarm& swarm) {
  const Offsets<R> start(course, course.julia ? course.spacing : WideReal());
  const auto& [xx, xy, yx, yy] = course.stretch;
  for (std::size_t i = 0; i < batch.size; i += kLanes) {
    const Slot slot(swarm, swarm.size);
    const Real x = load(&batch.re[i]);
    const Real y = load(&batch.im[i]);
    slot.set(Swarm::kDc,
             Vec2{hn::MulAdd(x, splat(xx), y * splat(xy)), hn::MulAdd(x, splat(yx), y * splat(yy))});
    slot.set(Swarm::kSeen, splat(Complex(std::numeric_limits<double>::max())));
    slot.set(Swarm::kRebased, splat(0));
    slot.set(Swarm::kSample, hn::Iota(kTag, static_cast<double>(i)));
    State<R>::set(slot, start(slot));
    const Mask wanted = hn::And(watch.begin(slot, i), hn::FirstN(kTag, std::min(batch.size - i, kLanes)));
    swarm.size += copy_lanes<State<R>>(slot, wanted, slot);
  }
  if (!course.reference->tracks.follower_terms.empty()) follow_critical_point<R>(course, swarm);
}

/// `Short` is a kind of number in double, and `Long` the same with wide exponents.
template <class Short, class Long>
void run_general(const GeneralCourse& course, const Batch& batch, const Watch& watch, Workspace& space,
                 Field& field) {
  const Tracks& tracks = course.reference->tracks;
  space.reset(batch.size);
  if (course.plain) {
    seed_general<Short>(course, batch, watch, space.plain);
    rebase(space.plain, 0, tracks.start, 0);
  } else {
    const Place start{tracks.first, static_cast<int>(course.reference->stages[tracks.first].size()), 0, 0};
    if (course.spacing.exponent() <
        (course.julia ? narrow_from_exponent(tracks.shape) : kWideBelowExponent)) {
      seed_general<Long>(course, batch, watch, space.wide.swarm);
    } else {
      seed_general<Short>(course, batch, watch, space.narrow.swarm);
    }
    space.wide.close_party(start);
    space.narrow.close_party(start);
  }

  GeneralSweep<Long, Short> wide(course, watch, space);
  GeneralSweep<Short, Short> narrow(course, watch, space);
  for (std::uint64_t round = 1; space.wide.swarm.size + space.narrow.swarm.size > 0; ++round) {
    // A sample may spend a round or two on changing stage between rebases, so several in a row take notes.
    const bool noting = round - std::bit_floor(round) < 3;
    wide.run(space.wide, noting);
    narrow.run(space.narrow, noting);
    std::swap(space.wide, space.finer_wide);
    std::swap(space.narrow, space.finer);
  }
  const std::size_t wide_leavers = space.leaving.size;
  run_general_plain<Short>(course, watch, space);
  if (watch.is_on()) {
    pad(space.leaving);
    for (std::size_t i = 0; i < space.leaving.size; i += kLanes) {
      watch.abandon(space.leaving, Slot(space.leaving, i), Slot(space.leaving, i).living());
    }
    return;
  }
  convert<Short, Long>(space.leaving, wide_leavers);
  finish_general<Long>(course, space.leaving, field);
  field.undecided += space.undecided();
}

}  // namespace

void run_batch(const GeneralCourse& course, const Batch& batch, const Channels& channels, bool watching,
               Workspace& space, Field& field) {
  using Mode = Watch::Mode;
  const auto run = [&](Mode mode) {
    run_general<Narrow, Broad>(course, batch, Watch(mode, course, channels, field), space, field);
  };
  if (watching) {
    if (channels.trap) run(Mode::trap);
    if (channels.interior == Channels::Interior::period) run(Mode::period);
    if (channels.interior == Channels::Interior::last_point) run(Mode::last_point);
  } else if (channels.distance) {
    run_general<Dual<Narrow>, Dual<Broad>>(course, batch, Watch(Mode::nothing, course, channels, field),
                                           space, field);
  } else {
    run(Mode::nothing);
  }
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hadal {

HWY_EXPORT(run_batch);

void iterate_general(const GeneralCourse& course, const Batch& batch, const Channels& channels,
                     Workspace& space, Field& field) {
  field.reset(batch.size, channels);
  HWY_DYNAMIC_DISPATCH(run_batch)(course, batch, channels, false, space, field);
}

void watch_orbits(const GeneralCourse& course, const Batch& batch, const Channels& channels, Workspace& space,
                  Field& field) {
  for (std::size_t i = 0; i < field.trap.size(); ++i)
    field.trap[i] = std::isfinite(field.smooth[i]) ? 1e30F : 0;
  HWY_DYNAMIC_DISPATCH(run_batch)(course, batch, channels, true, space, field);
}

}  // namespace hadal
#endif
