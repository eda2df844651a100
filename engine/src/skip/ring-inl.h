// A function's values at sixteen even points of the unit circle, and the polynomial through them.
#if defined(HADAL_SKIP_RING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_SKIP_RING_INL_H
#undef HADAL_SKIP_RING_INL_H
#else
#define HADAL_SKIP_RING_INL_H
#endif

#include <array>

#include "number/simd-inl.h"
#include "skip/series.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

constexpr std::size_t kRingPoints = Series::kTerms;
constexpr std::size_t kRingVectors = kRingPoints / kLanes;
using Ring = std::array<Vec2, kRingVectors>;

/// Row k holds the k-th powers of the ring's points.
struct RingPowers {
  using Table = std::array<std::array<double, kRingPoints>, kRingPoints>;

  constexpr RingPowers() {
    constexpr double kA = 0.92387953251128675613;  // cos(pi / 8)
    constexpr double kB = 0.70710678118654752440;  // cos(pi / 4)
    constexpr double kC = 0.38268343236508977173;  // cos(3 pi / 8)
    constexpr std::array<double, kRingPoints> kCosine{1,  kA,  kB,  kC,  0, -kC, -kB, -kA,
                                                      -1, -kA, -kB, -kC, 0, kC,  kB,  kA};
    for (std::size_t k = 0; k < kRingPoints; ++k) {
      for (std::size_t j = 0; j < kRingPoints; ++j) {
        re[k][j] = kCosine[(k * j) % kRingPoints];
        im[k][j] = kCosine[(k * j + 12) % kRingPoints];
      }
    }
  }

  alignas(64) Table re{};
  alignas(64) Table im{};
};
constexpr RingPowers kRingPowers;

/// The points in vector `v` of the ring, raised to `power`.
HWY_INLINE Vec2 ring_points(std::size_t v, std::size_t power = 1) {
  const std::size_t row = power % kRingPoints;
  return {load(&kRingPowers.re[row][v * kLanes]), load(&kRingPowers.im[row][v * kLanes])};
}

HWY_INLINE double largest_norm(const Ring& ring) {
  Real size = sum_norm(ring[0]);
  for (std::size_t v = 1; v < kRingVectors; ++v) size = hn::Max(size, sum_norm(ring[v]));
  return largest(size);
}

/// A ring's values one by one. The first is repeated at the end.
struct RingValues {
  explicit RingValues(const Ring& ring) {
    for (std::size_t v = 0; v < kRingVectors; ++v) {
      store(ring[v].re, &re[v * kLanes]);
      store(ring[v].im, &im[v * kLanes]);
    }
    re.back() = re.front();
    im.back() = im.front();
  }

  std::array<double, kRingPoints + 1> re{};
  std::array<double, kRingPoints + 1> im{};
};

/// Coefficient k of the polynomial through the ring's values.
HWY_INLINE Complex coefficient(const Ring& ring, std::size_t k) {
  Vec2 sum = mul(ring[0], ring_points(0, kRingPoints - k));
  for (std::size_t v = 1; v < kRingVectors; ++v) sum = mul_add(ring[v], ring_points(v, kRingPoints - k), sum);
  return Complex(total(sum.re), total(sum.im)) * (1.0 / kRingPoints);
}

/// All the coefficients.
HWY_INLINE std::array<Complex, kRingPoints> coefficients(const Ring& ring) {
  // Taking out the first value keeps the sums' rounding at the size of the differences.
  const RingValues values(ring);
  const Complex first(values.re[0], values.im[0]);
  Ring sums;
  sums.fill(splat(Complex()));
  for (std::size_t j = 1; j < kRingPoints; ++j) {
    const Vec2 value = splat((Complex(values.re[j], values.im[j]) - first) * (1.0 / kRingPoints));
    for (std::size_t v = 0; v < kRingVectors; ++v) {
      sums[v] = mul_add(value, ring_points(v, kRingPoints - j), sums[v]);
    }
  }
  const RingValues result(sums);
  std::array<Complex, kRingPoints> terms;
  for (std::size_t k = 0; k < kRingPoints; ++k) terms[k] = {result.re[k], result.im[k]};
  terms[0] += first;
  return terms;
}

/// The u of `series` for samples at `offset`.
HWY_INLINE Vec2 position_in(const Series& series, Vec2 offset) {
  return scale(sub(offset, splat(series.disc.center)), splat(1 / series.disc.radius));
}

HWY_INLINE Vec2 evaluate(const Series& series, std::size_t terms, Vec2 u) {
  Vec2 value = splat(series.term[terms - 1]);
  for (std::size_t k = terms - 1; k-- > 0;) value = mul_add(value, u, splat(series.term[k]));
  return value;
}

/// The derivative of `evaluate`, per pixel.
HWY_INLINE Vec2 evaluate_slope(const Series& series, std::size_t terms, Vec2 u) {
  const double per_pixel = 1 / series.disc.radius;
  Vec2 value = splat(Complex());
  for (std::size_t k = terms - 1; k > 0; --k) {
    value = mul_add(value, u, splat(series.term[k] * (static_cast<double>(k) * per_pixel)));
  }
  return value;
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
