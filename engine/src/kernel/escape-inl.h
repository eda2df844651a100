// The values that escaped samples leave in the field.
#if defined(HADAL_KERNEL_ESCAPE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_ESCAPE_INL_H
#undef HADAL_KERNEL_ESCAPE_INL_H
#else
#define HADAL_KERNEL_ESCAPE_INL_H
#endif

#include <array>
#include <numbers>
#include <type_traits>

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

struct Escapes {
  Real n;  // The first iteration past the radius.
  Real smooth;
  Vec2 direction;  // Of z then.
  Vec2 distance;
};

/// Writes the channels that the field has, for the living samples of `slot` that escaped within the limit.
HWY_INLINE void write_escapes(std::uint64_t limit, Slot slot, const Escapes& escapes, Field& field) {
  const Mask in_time = hn::And(slot.living(), escapes.n <= splat(static_cast<double>(limit)));
  field.undecided += hn::CountTrue(kTag, hn::AndNot(in_time, slot.living()));
  std::array<double, kLanes> samples;
  store(hn::IfThenElse(in_time, slot.real(Swarm::kSample), splat(-1)), samples.data());
  const auto scatter = [&](Real values, auto* channel) HWY_ATTR {
    std::array<double, kLanes> lanes;
    store(values, lanes.data());
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const auto sample = static_cast<std::ptrdiff_t>(samples[lane]);
      if (sample >= 0) channel[sample] = static_cast<std::remove_pointer_t<decltype(channel)>>(lanes[lane]);
    }
  };
  scatter(escapes.smooth, field.smooth.data());
  if (!field.distance_re.empty()) {
    scatter(escapes.distance.re, field.distance_re.data());
    scatter(escapes.distance.im, field.distance_im.data());
  }
  if (!field.count.empty()) {
    scatter(escapes.n, field.count.data());
    scatter(turns_of(escapes.direction), field.angle.data());
  }
}

/// Writes the values of samples of z^2 + c, whose first point past the radius is `z`, at iteration `n`.
template <class C>
struct Recorder {
  HWY_INLINE void operator()(Slot slot, Vec2 z, Vec2 slope, Real n) const {
    // In units of the radius |z|^2 cannot overflow.
    const Real squared = hn::Max(squared_norm(scale(z, splat(1 / course.escape_radius))), splat(1));
    const Real log_size = hn::MulAdd(hn::Log(kTag, squared), splat(0.5), splat(log_radius));
    const Real smooth = n + splat(1) - hn::Log2(kTag, log_size * splat(std::numbers::log2e));
    write_escapes(course.limit, slot, {n, smooth, z, C::kSlope ? distance_vector(z, log_size, slope) : z},
                  field);
  }

  const Course& course;
  Field& field;
  double log_radius = std::log(course.escape_radius);
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
