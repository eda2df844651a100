// One linear step of a stage, for samples within double's range.
#if defined(HADAL_KERNEL_LINEAR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_LINEAR_INL_H
#undef HADAL_KERNEL_LINEAR_INL_H
#else
#define HADAL_KERNEL_LINEAR_INL_H
#endif

#include "kernel/sweep-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

template <bool kSlope>
struct LinearStepper {
  using Used = Columns<kSlope, false>;
  static constexpr std::size_t kCompactRatio = 2;

  std::uint64_t advance(std::size_t number, std::uint64_t index) {
    const LinearStep& step = course.reference->stage(stage).steps[number];
    // A coefficient too large for a double saturates, and so does its error, which turns every sample away.
    const Vec2 reference = splat(step.z.narrow());
    const Vec2 a = splat(step.a.narrow());
    const Vec2 b = splat(step.b.narrow());
    const Vec2 b_per_pixel = splat(step.b.in_units(-course.spacing.exponent()) * course.spacing.mantissa());
    const Real error_per_w = splat(step.error_per_w.narrow());
    const Real error_per_dc = splat(step.error_per_dc.narrow());
    const Real tolerance = splat(course.tolerances.linear_step[static_cast<std::size_t>(stage)]);
    const Real plain_from = splat(course.tolerances.plain_from);
    const std::size_t plain_begin = space.plain.size;
    const std::size_t restarting_begin = space.restarting.size;

    Swarm& active = space.active;
    const Slot all(active, 0);
    pad(active);
    for (std::size_t i = 0, size = active.size; i < size; i += kLanes) {
      const Slot slot = all.at(i);
      const Vec2 d = slot.complex(Swarm::kD);
      const Vec2 dc = slot.complex(Swarm::kDc);
      const Vec2 z = add(reference, d);
      const Vec2 w = mul(d, add(reference, z));
      const Mask rebasing = sum_norm(z) < sum_norm(d);
      const Mask too_far = hn::MulAdd(sum_norm(w), error_per_w, sum_norm(dc) * error_per_dc) > tolerance;
      const Mask leaving = hn::And(slot.living(), hn::Or(rebasing, too_far));
      if (any(leaving)) {
        const Mask free = sum_norm(d) >= plain_from;
        const Mask bound = hn::AndNot(free, leaving);
        move<Used>(active, slot, hn::And(leaving, free), space.plain);
        move<Used>(active, slot, hn::And(bound, rebasing), space.restarting);
        move<Used>(active, slot, hn::AndNot(rebasing, bound), space.finer.swarm);
      }
      slot.set(Swarm::kD, mul_add(a, w, mul(b, dc)));
      if constexpr (kSlope) {
        slot.set(Swarm::kSlope, mul_add(a, mul(add(z, z), slot.complex(Swarm::kSlope)), b_per_pixel));
      }
    }
    leave_reference(course.reference->orbit, space.plain, plain_begin, step.z.narrow(), index);
    restart(restarting_begin, step.z, index);
    space.finer.close_party({.step = step.first_part, .index = index});
    return step.length;
  }

  void restart(std::size_t begin, const WideComplex& z, std::uint64_t index) {
    rebase(space.restarting, begin, z.narrow(), index);
  }

  const Course& course;
  Workspace& space;
  int stage;
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
