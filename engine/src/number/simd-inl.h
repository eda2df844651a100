// Vectors of doubles and of complex numbers. Compiled once for each SIMD target.
#if defined(HADAL_NUMBER_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_NUMBER_SIMD_INL_H
#undef HADAL_NUMBER_SIMD_INL_H
#else
#define HADAL_NUMBER_SIMD_INL_H
#endif

#include "number/simd_targets.h"

#include <hwy/highway.h>

#include <cstddef>

#include "number/wide.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 8>;
using Real = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
constexpr Tag kTag;
constexpr std::size_t kLanes = hn::MaxLanes(Tag());

struct Vec2 {
  Real re;
  Real im;
};

HWY_INLINE Real splat(double x) {
  return hn::Set(kTag, x);
}

HWY_INLINE Vec2 splat(Complex z) {
  return {splat(z.real()), splat(z.imag())};
}

HWY_INLINE Real splat_exponent(std::int64_t exponent) {
  return splat(static_cast<double>(exponent));
}

HWY_INLINE Real load(const double* from) {
  return hn::LoadU(kTag, from);
}

HWY_INLINE void store(Real x, double* to) {
  hn::StoreU(x, kTag, to);
}

HWY_INLINE bool any(Mask mask) {
  return !hn::AllFalse(kTag, mask);
}

HWY_INLINE double largest(Real x) {
  return hn::GetLane(hn::MaxOfLanes(kTag, x));
}

HWY_INLINE double total(Real x) {
  return hn::GetLane(hn::SumOfLanes(kTag, x));
}

HWY_INLINE Vec2 add(Vec2 a, Vec2 b) {
  return {a.re + b.re, a.im + b.im};
}

HWY_INLINE Vec2 sub(Vec2 a, Vec2 b) {
  return {a.re - b.re, a.im - b.im};
}

HWY_INLINE Vec2 scale(Vec2 a, Real k) {
  return {a.re * k, a.im * k};
}

HWY_INLINE Vec2 mul(Vec2 a, Vec2 b) {
  return {hn::MulSub(a.re, b.re, a.im * b.im), hn::MulAdd(a.re, b.im, a.im * b.re)};
}

/// a * b + c
HWY_INLINE Vec2 mul_add(Vec2 a, Vec2 b, Vec2 c) {
  return {hn::MulAdd(a.re, b.re, hn::NegMulAdd(a.im, b.im, c.re)),
          hn::MulAdd(a.re, b.im, hn::MulAdd(a.im, b.re, c.im))};
}

/// a * k + c
HWY_INLINE Vec2 scale_add(Vec2 a, Real k, Vec2 c) {
  return {hn::MulAdd(a.re, k, c.re), hn::MulAdd(a.im, k, c.im)};
}

HWY_INLINE Vec2 choose(Mask mask, Vec2 yes, Vec2 no) {
  return {hn::IfThenElse(mask, yes.re, no.re), hn::IfThenElse(mask, yes.im, no.im)};
}

/// |z|^2, which underflows below 1e-154.
HWY_INLINE Real squared_norm(Vec2 z) {
  return hn::MulAdd(z.re, z.re, z.im * z.im);
}

/// Between |z| and 1.42 |z|, at any magnitude.
HWY_INLINE Real sum_norm(Vec2 z) {
  return hn::Abs(z.re) + hn::Abs(z.im);
}

// Adding 2^52 to a small whole number leaves that number in the low bits of the mantissa.
constexpr double kWholeNumberShift = 0x1p52;

/// 2^k for a whole k <= 1023. It is 0 below double's normal range.
HWY_INLINE Real pow2_lanes(Real k) {
  const hn::RebindToUnsigned<Tag> bits;
  const Real biased = hn::Max(k, splat(-1023)) + splat(1023 + kWholeNumberShift);
  return hn::BitCast(kTag, hn::ShiftLeft<52>(hn::BitCast(bits, biased)));
}

/// floor(log2 x) for x > 0, and -1023 for 0.
HWY_INLINE Real exponent_lanes(Real x) {
  const hn::RebindToUnsigned<Tag> bits;
  const Real biased = hn::BitCast(kTag, hn::ShiftRight<52>(hn::BitCast(bits, x)));
  return hn::Or(biased, splat(kWholeNumberShift)) - splat(1023 + kWholeNumberShift);
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
