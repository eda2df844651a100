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
#include "number/floats-inl.h"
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
  const hn::Rebind<std::int32_t, Tag> ints;
  std::array<std::int32_t, kLanes> samples;
  hn::StoreU(hn::DemoteTo(ints, hn::IfThenElse(in_time, slot.real(Swarm::kSample), splat(-1))), ints,
             samples.data());
  const bool all_in_time = hn::AllTrue(kTag, in_time);
  const auto scatter = [&]<class T>(Real values, T* channel) HWY_ATTR {
    std::array<T, kLanes> lanes;
    if constexpr (std::is_same_v<T, float>) {
      store_narrowed(values, lanes.data());
    } else {
      store(values, lanes.data());
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      if (all_in_time || samples[lane] >= 0) channel[samples[lane]] = lanes[lane];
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

/// log2 x to within 1e-12, for a normal x > 0. Highway's takes twice the operations, for cases that never
/// arise.
HWY_INLINE Real log2_lanes(Real x) {
  const Real exponent = exponent_lanes(x);
  const Real mantissa = x * pow2_lanes(hn::Neg(exponent));
  const Real t = (mantissa - splat(std::numbers::sqrt2)) / (mantissa + splat(std::numbers::sqrt2));
  Real series = splat(2 * std::numbers::log2e / 13);
  for (const double power : {11, 9, 7, 5, 3, 1})
    series = hn::MulAdd(series, t * t, splat(2 * std::numbers::log2e / power));
  return hn::MulAdd(series, t, exponent + splat(0.5));
}

/// Writes the values of samples of z^2 + c that `replay_escapes` has left.
template <class C>
struct Recorder {
  void operator()(const Swarm& swarm) const {
    // One loop would be a chain of dependent operations that outlasts the processor's window.
    constexpr std::size_t kGroup = 256;
    const Real per_radius = splat(1 / course.escape_radius);
    const Real least = splat(log2_radius);
    for (std::size_t first = 0; first < swarm.size; first += kGroup) {
      const Slot group(swarm, first);
      const std::size_t size = std::min(kGroup, swarm.size - first);
      std::array<Real, kGroup / kLanes> log2_sizes;
      std::array<Real, kGroup / kLanes> smooth;
      for (std::size_t i = 0; i < size; i += kLanes) {
        // In units of the radius |z|^2 cannot overflow.
        const Real squared =
            hn::Max(squared_norm(scale(group.at(i).complex(Swarm::kD), per_radius)), splat(1));
        log2_sizes[i / kLanes] = hn::MulAdd(log2_lanes(squared), splat(0.5), least);
      }
      for (std::size_t i = 0; i < size; i += kLanes)
        smooth[i / kLanes] =
            group.at(i).real(Swarm::kRebased) + splat(1) - log2_lanes(log2_sizes[i / kLanes]);
      for (std::size_t i = 0; C::kSlope && i < size; i += kLanes) {
        const Slot slot = group.at(i);
        slot.set(Swarm::kSlope,
                 distance_vector(slot.complex(Swarm::kD), log2_sizes[i / kLanes] * splat(std::numbers::ln2),
                                 slot.complex(Swarm::kSlope)));
      }
      for (std::size_t i = 0; i < size; i += kLanes) {
        const Slot slot = group.at(i);
        write_escapes(course.limit, slot,
                      {slot.real(Swarm::kRebased), smooth[i / kLanes], slot.complex(Swarm::kD),
                       slot.complex(C::kSlope ? Swarm::kSlope : Swarm::kD)},
                      field);
      }
    }
  }

  const Course& course;
  Field& field;
  double log2_radius = std::log2(course.escape_radius);
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
