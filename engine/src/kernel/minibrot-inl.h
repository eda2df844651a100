// Renormalization. When one linear step spans the reference's whole period, it reads z <- a z^2 + Z + b dc.
// With u = a z that is u <- u^2 + c', so the plain core does a period at each step.
#if defined(HADAL_KERNEL_MINIBROT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_MINIBROT_INL_H
#undef HADAL_KERNEL_MINIBROT_INL_H
#else
#define HADAL_KERNEL_MINIBROT_INL_H
#endif

#include "kernel/plain-inl.h"
#include "kernel/wide-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// For the samples of `queue`, which wait at the start of the top stage.
template <class C>
class Minibrot {
 public:
  Minibrot(const Course& course, Queue& queue)
      : course_(course),
        queue_(queue),
        period_(course.reference->stages.back().steps.front()),
        dc_unit_(C::kWide ? course.spacing.exponent() : 0),
        pixel_(period_.b * as_complex(course.spacing)),
        c_at_center_((period_.a * course.reference->orbit.waypoints.back().z()).narrow()),
        c_per_dc_((period_.a * period_.b).in_units(-dc_unit_)) {}

  /// Takes each sample on until it leaves the minibrot's surroundings, or drops it as inside.
  void run(Workspace& space) const {
    const double tolerance = course_.tolerances.linear_step.back() / 2;
    const WideReal a_size = magnitude(period_.a);
    const WideReal reach_squared = WideReal(tolerance) * a_size * a_size / period_.error_per_w;
    const double radius = std::sqrt(std::min(reach_squared.narrow(), 0x1p400));
    // A minibrot that is far smaller than a pixel keeps no sample for long.
    const bool in_range = std::abs((period_.a * pixel_).exponent()) < 100 && max_norm(c_at_center_) < 0x1p130;
    if (queue_.swarm.size == 0 || !in_range || !(radius > 4)) return;

    Swarm& inner = space.restarting;
    enter(tolerance, inner);
    PlainCore<Columns<C::kSlope, false>>(course_, {radius, 1, period_.length}, inner, space.active)
        .run(*this);
    queue_.parties.clear();
    queue_.close_party({});
  }

  void operator()(const Swarm& escaped) const {
    for (std::size_t i = 0; i < escaped.size; i += kLanes) leave(Slot(escaped, i));
  }

 private:
  /// Returns the slot's samples to the queue.
  HWY_INLINE void leave(Slot slot) const {
    const Vec2 u = slot.complex(Swarm::kD);
    const Real shift = exponent_lanes(sum_norm(u));
    const Real exponent = shift - splat_exponent(period_.a.exponent());
    const Real factor = pow2_lanes(C::kWide ? hn::Neg(shift) : exponent - shift);
    slot.set(Swarm::kD, mul(scale(u, factor), splat(inverse(period_.a.mantissa()))));
    slot.set(Swarm::kDc, mul(sub(slot.complex(Swarm::kDc), splat(c_at_center_)), splat(dc_per_c_)));
    if constexpr (C::kSlope) {
      slot.set(Swarm::kSlope, mul(scale(slot.complex(Swarm::kSlope), factor),
                                  splat(pixel_.in_units(-period_.a.exponent()))));
    }
    if constexpr (C::kWide) slot.set(Swarm::kExponent, exponent);
    queue_.swarm.size += copy_lanes<C>(slot, slot.living(), Slot(queue_.swarm, queue_.swarm.size));
  }

  static Complex inverse(Complex z) { return hadal::inverse(WideComplex(z)).narrow(); }

  [[nodiscard]] HWY_INLINE Real u_exponent(Slot slot) const {
    return (C::kWide ? slot.real(Swarm::kExponent) : splat(0)) + splat_exponent(period_.a.exponent());
  }

  /// Moves the samples for which the period's step is exact enough to `inner`, as u and c'.
  void enter(double tolerance, Swarm& inner) const {
    Swarm& swarm = queue_.swarm;
    const Real error_per_dc = splat(period_.error_per_dc.in_units(-dc_unit_));
    pad(swarm);
    for (std::size_t i = 0; i < swarm.size; i += kLanes) {
      const Slot slot(swarm, i);
      const Mask entering = hn::And(hn::And(slot.living(), u_exponent(slot) < splat(C::kWide ? 400 : 900)),
                                    sum_norm(slot.complex(Swarm::kDc)) * error_per_dc < splat(tolerance));
      move<C>(swarm, slot, entering, inner);
    }
    squeeze<C>(swarm);
    // The slope is scaled so that each step adds 1 to it.
    const Complex slope_per_u = inverse(pixel_.in_units(-period_.a.exponent()));
    for (std::size_t i = 0; i < inner.size; i += kLanes) {
      const Slot slot(inner, i);
      const Real factor = pow2_lanes(u_exponent(slot));
      slot.set(Swarm::kD, mul(scale(slot.complex(Swarm::kD), factor), splat(period_.a.mantissa())));
      slot.set(Swarm::kDc, mul_add(slot.complex(Swarm::kDc), splat(c_per_dc_), splat(c_at_center_)));
      if constexpr (C::kSlope)
        slot.set(Swarm::kSlope, mul(scale(slot.complex(Swarm::kSlope), factor), splat(slope_per_u)));
    }
  }

  const Course& course_;
  Queue& queue_;
  const LinearStep& period_;
  std::int64_t dc_unit_;  // The exponent of the unit that dc is in.
  WideComplex pixel_;     // What a period adds to the slope.
  Complex c_at_center_;
  Complex c_per_dc_;
  Complex dc_per_c_ = inverse(c_per_dc_);
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
