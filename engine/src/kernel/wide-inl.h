// One linear step of a stage, for samples whose d is too small for a double. Each has its own exponent;
// dc is in units of the spacing's exponent.
#if defined(HADAL_KERNEL_WIDE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_WIDE_INL_H
#undef HADAL_KERNEL_WIDE_INL_H
#else
#define HADAL_KERNEL_WIDE_INL_H
#endif

#include "kernel/kernel.h"
#include "kernel/sweep-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// From here on d survives being squared in a double, and any dc that underflows is too small to matter.
constexpr std::int64_t kNarrowFromExponent = kWideBelowExponent / 2;

template <bool kSlope>
struct WideStepper {
  using Used = Columns<kSlope, true>;
  static constexpr std::size_t kCompactRatio = 3;

  /// The reference and d in common units.
  struct Aligned {
    HWY_INLINE Aligned(Slot slot, const WideComplex& z)
        : exponent(hn::Max(slot.real(Swarm::kExponent), splat_exponent(z.exponent()))),
          d_factor(pow2_lanes(slot.real(Swarm::kExponent) - exponent)),
          reference(scale(splat(z.mantissa()), pow2_lanes(splat_exponent(z.exponent()) - exponent))),
          d(scale(slot.complex(Swarm::kD), d_factor)) {}

    Real exponent;
    Real d_factor;
    Vec2 reference;
    Vec2 d;
  };

  std::uint64_t advance(std::size_t number, std::uint64_t index) {
    const LinearStep step = course.reference->stage(stage).steps[number];
    const std::int64_t dc_exponent = course.spacing.exponent();
    const Real error_per_dc = splat(step.error_per_dc.in_units(-dc_exponent));
    const Real tolerance = splat(course.tolerances.linear_step[static_cast<std::size_t>(stage)]);
    const Real b_exponent = splat_exponent(step.b.exponent() + dc_exponent);
    const std::size_t narrow_begin = space.narrow.swarm.size;
    const std::size_t restarting_begin = space.restarting.size;

    Swarm& active = space.active;
    const Slot all(active, 0);
    pad(active);
    for (std::size_t i = 0, size = active.size; i < size; i += kLanes) {
      const Slot slot = all.at(i);
      const Aligned aligned(slot, step.z);
      const Vec2 dc = slot.complex(Swarm::kDc);
      const Vec2 z = add(aligned.reference, aligned.d);
      const Vec2 w = mul(slot.complex(Swarm::kD), add(aligned.reference, z));
      const Real w_exponent = slot.real(Swarm::kExponent) + aligned.exponent;
      const Real error_per_w =
          splat(step.error_per_w.mantissa()) *
          pow2_lanes(hn::Min(w_exponent + splat_exponent(step.error_per_w.exponent()), splat(900)));

      const Mask grown = slot.real(Swarm::kExponent) >= splat_exponent(kNarrowFromExponent);
      const Mask rebasing = sum_norm(z) < sum_norm(aligned.d);
      const Mask too_far = hn::MulAdd(sum_norm(w), error_per_w, sum_norm(dc) * error_per_dc) > tolerance;
      const Mask leaving = hn::And(slot.living(), hn::Or(grown, hn::Or(rebasing, too_far)));
      if (any(leaving)) {
        // No step of stage 1 is too long for so small a d, so none is left waiting below it.
        const Mask tiny = hn::AndNot(grown, leaving);
        move<Used>(active, slot, hn::And(leaving, grown), space.narrow.swarm);
        move<Used>(active, slot, hn::And(tiny, rebasing), space.restarting);
        move<Used>(active, slot, hn::AndNot(rebasing, tiny), space.finer_wide.swarm);
      }

      const Real a_exponent = w_exponent + splat_exponent(step.a.exponent());
      const Real exponent = hn::Max(a_exponent, b_exponent);
      const Vec2 a = scale(splat(step.a.mantissa()), pow2_lanes(a_exponent - exponent));
      const Vec2 b = scale(splat(step.b.mantissa()), pow2_lanes(b_exponent - exponent));
      const Vec2 d = mul_add(a, w, mul(b, dc));
      // The bound keeps the slope in range at the view's center, where d is zero.
      const Real shift = hn::Max(exponent_lanes(sum_norm(d)), splat(-64));
      const Real factor = pow2_lanes(hn::Neg(shift));
      slot.set(Swarm::kD, scale(d, factor));
      slot.set(Swarm::kExponent, exponent + shift);
      if constexpr (kSlope) {
        const Vec2 slope = mul_add(a, mul(add(z, z), slot.complex(Swarm::kSlope)),
                                   scale(b, splat(course.spacing.mantissa())));
        slot.set(Swarm::kSlope, scale(slope, factor));
      }
    }
    narrow(narrow_begin);
    restart(restarting_begin, step.z, index);
    space.narrow.close_party({.step = number, .index = index});
    space.finer_wide.close_party({.step = step.first_part, .index = index});
    return step.length;
  }

  void narrow(std::size_t begin) {
    for (std::size_t i = begin; i < space.narrow.swarm.size; i += kLanes) {
      const Slot slot(space.narrow.swarm, i);
      const Real factor = pow2_lanes(slot.real(Swarm::kExponent));
      slot.set(Swarm::kD, scale(slot.complex(Swarm::kD), factor));
      slot.set(Swarm::kDc, scale(slot.complex(Swarm::kDc), splat(pow2(course.spacing.exponent()))));
      if constexpr (kSlope) slot.set(Swarm::kSlope, scale(slot.complex(Swarm::kSlope), factor));
    }
  }

  void restart(std::size_t begin, const WideComplex& z, std::uint64_t index) {
    for (std::size_t i = begin; i < space.restarting.size; i += kLanes) {
      const Slot slot(space.restarting, i);
      const Aligned aligned(slot, z);
      slot.set(Swarm::kD, add(aligned.reference, aligned.d));
      slot.set(Swarm::kExponent, aligned.exponent);
      slot.set(Swarm::kRebased, slot.real(Swarm::kRebased) + splat(static_cast<double>(index)));
      if constexpr (kSlope) slot.set(Swarm::kSlope, scale(slot.complex(Swarm::kSlope), aligned.d_factor));
    }
  }

  const Course& course;
  Workspace& space;
  int stage;
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
