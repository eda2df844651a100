// The values that escaped samples leave in the field.
#if defined(HADAL_KERNEL_ESCAPE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_ESCAPE_INL_H
#undef HADAL_KERNEL_ESCAPE_INL_H
#else
#define HADAL_KERNEL_ESCAPE_INL_H
#endif

#include <array>
#include <numbers>

#include "kernel/field.h"
#include "kernel/swarm-inl.h"
#include "skip/course.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// z ln|z| / slope. It is zero where the slope has overflowed, and no longer than a float can square.
HWY_INLINE Vec2 distance_vector(Vec2 z, Real log_size, Vec2 slope) {
  slope.re = slope.re + splat(1e-100);
  const Real inverse = splat(1) / sum_norm(slope);
  const Vec2 unit = scale({slope.re, hn::Neg(slope.im)}, inverse);
  const Vec2 distance = scale(mul(z, unit), log_size * inverse / squared_norm(unit));
  const Real size = sum_norm(distance);
  const Vec2 bounded = scale(distance, hn::Min(splat(1), splat(1e15) / size));
  return choose(size > splat(1e-30), bounded, splat(Complex()));
}

/// The angle of z in turns, from 0 to 1.
HWY_INLINE Real turns_of(Vec2 z) {
  const Real turns =
      hn::Atan(kTag, hn::Abs(z.im) / (hn::Abs(z.re) + splat(1e-100))) * splat(0.5 / std::numbers::pi);
  const Real upper = hn::IfThenElse(z.re < splat(0), splat(0.5) - turns, turns);
  return hn::IfThenElse(z.im < splat(0), splat(1) - upper, upper);
}

/// Writes the values of the samples of `slot`, whose first point past the radius is `z`, at iteration `n`.
template <class C>
struct Recorder {
  HWY_INLINE void operator()(Slot slot, Vec2 z, Vec2 slope, Real n) const {
    const Mask escaped = hn::And(slot.living(), n <= splat(static_cast<double>(course.limit)));
    field.undecided += hn::CountTrue(kTag, hn::AndNot(escaped, slot.living()));
    // In units of the radius |z|^2 cannot overflow.
    const Real squared = hn::Max(squared_norm(scale(z, splat(1 / course.escape_radius))), splat(1));
    const Real log_size = hn::MulAdd(hn::Log(kTag, squared), splat(0.5), splat(log_radius));
    const Real smooth = n + splat(1) - hn::Log2(kTag, log_size * splat(std::numbers::log2e));

    std::array<std::array<double, kLanes>, 6> lanes;
    store(hn::IfThenElse(escaped, slot.real(Swarm::kSample), splat(-1)), lanes[0].data());
    store(smooth, lanes[1].data());
    if constexpr (C::kSlope) {
      const Vec2 distance = distance_vector(z, log_size, slope);
      store(distance.re, lanes[2].data());
      store(distance.im, lanes[3].data());
    }
    const bool with_ending = !field.count.empty();
    if (with_ending) {
      store(n, lanes[4].data());
      store(turns_of(z), lanes[5].data());
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      if (lanes[0][lane] < 0) continue;
      const auto sample = static_cast<std::size_t>(static_cast<std::int64_t>(lanes[0][lane]));
      field.smooth[sample] = lanes[1][lane];
      if (with_ending) {
        field.count[sample] = lanes[4][lane];
        field.angle[sample] = static_cast<float>(lanes[5][lane]);
      }
      if constexpr (C::kSlope) {
        field.distance_re[sample] = static_cast<float>(lanes[2][lane]);
        field.distance_im[sample] = static_cast<float>(lanes[3][lane]);
      }
    }
  }

  const Course& course;
  Field& field;
  double log_radius = std::log(course.escape_radius);
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
