// Moves a swarm along one stage of the reference. All its samples are at the same step, so the reference's
// numbers are broadcast, never gathered. Samples that rebase wait, and start the next pass together.
#if defined(HADAL_KERNEL_SWEEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_SWEEP_INL_H
#undef HADAL_KERNEL_SWEEP_INL_H
#else
#define HADAL_KERNEL_SWEEP_INL_H
#endif

#include <bit>
#include <utility>

#include "kernel/swarm-inl.h"
#include "kernel/workspace.h"
#include "skip/course.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// Turns the samples that were moved to `plain` from `begin` on, at the point `z`, into plain numbers.
HWY_INLINE void leave_reference(const Orbit& orbit, Swarm& plain, std::size_t begin, Complex z,
                                std::uint64_t index) {
  rebase(plain, begin, z, index);
  for (std::size_t i = begin; i < plain.size; i += kLanes) {
    const Slot slot(plain, i);
    slot.set(Swarm::kDc,
             add(add(slot.complex(Swarm::kDc), splat(orbit.center_remainder)), splat(orbit.center)));
  }
}

/// Drops the rebased samples that are past the limit or in a cycle (Brent's test, counted in passes).
HWY_INLINE void drop_inside(const Course& course, Swarm& swarm, std::uint64_t pass) {
  const Real limit = splat(static_cast<double>(course.limit));
  pad(swarm);
  for (std::size_t i = 0; i < swarm.size; i += kLanes) {
    const Slot slot(swarm, i);
    const Vec2 z = slot.complex(Swarm::kD);
    drop_finished(swarm, slot, slot.living(), has_returned(slot, z, 0x1p-40),
                  slot.real(Swarm::kRebased) > limit);
    if (std::has_single_bit(pass)) slot.set(Swarm::kSeen, z);
  }
}

/// Empties `queue`. `stepper.advance(step, index)` takes the active swarm over one step, moves the samples
/// that cannot take it elsewhere, and returns the step's length. `stepper.restart(begin, z, index)` rebases
/// the restarting samples from `begin` on. They go to `onward` if there is one, and else round again.
template <class Stepper>
void sweep(const Course& course, Queue& queue, Workspace& space, Stepper stepper, Queue* onward) {
  using C = typename Stepper::Used;
  auto& parties = queue.parties;
  queue.sort();
  auto party = parties.begin();
  Swarm& active = space.active;
  std::size_t step = 0;
  std::uint64_t index = 0;
  for (std::uint64_t pass = 0, steps = 1;; ++steps) {
    if (active.size == 0) {
      if (party != parties.end()) {
        step = party->place.step;
        index = party->place.index;
      } else if (onward != nullptr) {
        append<C>(space.restarting, 0, space.restarting.size, onward->swarm);
        space.restarting.clear();
        break;
      } else if (space.restarting.size > 0) {
        std::swap(active, space.restarting);
        drop_inside(course, active, ++pass);
        step = index = 0;
      } else {
        break;
      }
    }
    for (; party != parties.end() && party->place.step == step; ++party) {
      append<C>(queue.swarm, party->begin, party->end, active);
    }
    if (steps % 256 == 0) course.poll();
    if (index == course.reference->orbit.length) {
      const std::size_t begin = space.restarting.size;
      move_all<C>(active, space.restarting);
      stepper.restart(begin, course.reference->orbit.waypoints.back().z(), index);
    } else {
      index += stepper.advance(step++, index);
      compact<C>(active, Stepper::kCompactRatio);
    }
  }
  queue.reset(0);
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
