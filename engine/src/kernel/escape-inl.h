// The last steps of samples that are known to escape, and the values that they leave in the field.
#if defined(HADAL_KERNEL_ESCAPE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_ESCAPE_INL_H
#undef HADAL_KERNEL_ESCAPE_INL_H
#else
#define HADAL_KERNEL_ESCAPE_INL_H
#endif

#include <array>
#include <numbers>

#include "formula/mandelbrot-inl.h"
#include "kernel/field.h"
#include "kernel/swarm-inl.h"
#include "skip/course.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// z ln|z| / slope, or zero where the slope has overflowed.
HWY_INLINE Vec2 distance_vector(Vec2 z, Real log_size, Vec2 slope) {
  const Real inverse = splat(1) / sum_norm(slope);
  const Vec2 unit = scale({slope.re, hn::Neg(slope.im)}, inverse);
  const Vec2 distance = scale(mul(z, unit), log_size * inverse / squared_norm(unit));
  const Real size = sum_norm(distance);
  // Keep the square of the length within a float.
  const Vec2 bounded = scale(distance, hn::Min(splat(1), splat(1e15) / size));
  return choose(hn::And(size > splat(1e-30), size < splat(1e300)), bounded, splat(Complex()));
}

/// Writes the values of the samples of `slot`, whose first point past the radius is `z`, at iteration `n`.
template <class C>
HWY_INLINE void record(const Course& course, Slot slot, Vec2 z, Vec2 slope, Real n, Field& field) {
  const Mask escaped = hn::And(slot.living(), n <= splat(static_cast<double>(course.limit)));
  field.undecided += hn::CountTrue(kTag, hn::AndNot(escaped, slot.living()));
  // In units of the radius |z|^2 cannot overflow.
  const Real squared = hn::Max(squared_norm(scale(z, splat(1 / course.escape_radius))), splat(1));
  const Real log_size = hn::MulAdd(hn::Log(kTag, squared), splat(0.5), splat(std::log(course.escape_radius)));
  const Real smooth = n + splat(1) - hn::Log2(kTag, log_size * splat(std::numbers::log2e));

  std::array<std::array<double, kLanes>, 4> lanes{};
  store(hn::IfThenElse(escaped, slot.real(Swarm::kSample), splat(-1)), lanes[0].data());
  store(smooth, lanes[1].data());
  if constexpr (C::kSlope) {
    const Vec2 distance = distance_vector(z, log_size, slope);
    store(distance.re, lanes[2].data());
    store(distance.im, lanes[3].data());
  }
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    if (lanes[0][lane] < 0) continue;
    const auto sample = static_cast<std::size_t>(static_cast<std::int64_t>(lanes[0][lane]));
    field.smooth[sample] = lanes[1][lane];
    if constexpr (C::kSlope) {
      field.distance_re[sample] = static_cast<float>(lanes[2][lane]);
      field.distance_im[sample] = static_cast<float>(lanes[3][lane]);
    }
  }
}

/// Repeats, with a test at every step, the `steps` or fewer in which each sample of `swarm` escapes.
template <class C>
void finish_escapes(const Course& course, Swarm& swarm, int steps, Field& field) {
  constexpr std::size_t kInFlight = 3;
  const Real radius_squared = splat(course.escape_radius * course.escape_radius);
  const Real spacing = splat(course.spacing.narrow());
  pad(swarm, kInFlight);
  for (std::size_t first = 0; first < swarm.size; first += kInFlight * kLanes) {
    const Slot group(swarm, first);
    // `z` runs on unchecked, which keeps the tests off its chain of dependent operations.
    std::array<Vec2, kInFlight> z, slope, last_z, last_slope;
    std::array<Real, kInFlight> n;
    std::array<Mask, kInFlight> going;
    for (std::size_t v = 0; v < kInFlight; ++v) {
      const Slot slot = group.at(v * kLanes);
      last_z[v] = z[v] = slot.complex(Swarm::kD);
      last_slope[v] = slope[v] = C::kSlope ? slot.complex(Swarm::kSlope) : z[v];
      n[v] = slot.real(Swarm::kRebased);
      going[v] = slot.living();
    }
    for (int step = 0; step < steps; ++step) {
      HWY_UNROLL(3)
      for (std::size_t v = 0; v < kInFlight; ++v) {
        going[v] = hn::And(going[v], squared_norm(z[v]) <= radius_squared);
        if constexpr (C::kSlope) {
          slope[v] = derivative_step(add(z[v], z[v]), slope[v], spacing);
          last_slope[v] = choose(going[v], slope[v], last_slope[v]);
        }
        z[v] = plain_step(z[v], group.at(v * kLanes).complex(Swarm::kDc));
        last_z[v] = choose(going[v], z[v], last_z[v]);
        n[v] = hn::IfThenElse(going[v], n[v] + splat(1), n[v]);
      }
      if (!any(hn::Or(hn::Or(going[0], going[1]), going[2]))) break;
    }
    for (std::size_t v = 0; v < kInFlight; ++v) {
      record<C>(course, group.at(v * kLanes), last_z[v], last_slope[v], n[v], field);
    }
  }
  swarm.clear();
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
