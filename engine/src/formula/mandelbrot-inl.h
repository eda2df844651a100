// The steps of z^2 + c on vectors. Z is the reference, and a pixel is z = Z + d at c = C + dc.
#if defined(HADAL_FORMULA_MANDELBROT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_FORMULA_MANDELBROT_INL_H
#undef HADAL_FORMULA_MANDELBROT_INL_H
#else
#define HADAL_FORMULA_MANDELBROT_INL_H
#endif

#include "number/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

HWY_INLINE Vec2 plain_step(Vec2 z, Vec2 c) {
  return {hn::MulAdd(z.re, z.re, hn::NegMulAdd(z.im, z.im, c.re)), hn::MulAdd(z.re + z.re, z.im, c.im)};
}

/// Whether every c within `radius` lies in the Mandelbrot set's cardioid or in its largest disc. Orbits near
/// their edges take millions of steps to settle.
HWY_INLINE Mask in_main_bulbs(Vec2 c, double radius) {
  const Real margin = splat(radius + 0x1p-48);
  const Vec2 from_cusp{c.re - splat(0.25), c.im};
  const Real distance = hn::Sqrt(squared_norm(from_cusp));
  // The cardioid is 2 r < 1 - cos t about its cusp. Times r, the difference changes at most 6 times as fast
  // as c.
  const Real depth = distance - from_cusp.re - splat(2) * distance * distance;
  const Real from_disc_center = hn::Sqrt(squared_norm({c.re + splat(1), c.im}));
  return hn::Or(depth > splat(6) * margin * (splat(1) + margin), from_disc_center + margin < splat(0.25));
}

HWY_INLINE Vec2 perturbed_step(Vec2 twice_reference, Vec2 d, Vec2 dc) {
  return mul_add(add(twice_reference, d), d, dc);
}

/// The next dz/dc. Derivatives are kept per pixel, so `spacing` stands where the 1 would.
HWY_INLINE Vec2 derivative_step(Vec2 twice_z, Vec2 derivative, Real spacing) {
  return {hn::MulAdd(twice_z.re, derivative.re, hn::NegMulAdd(twice_z.im, derivative.im, spacing)),
          hn::MulAdd(twice_z.re, derivative.im, twice_z.im * derivative.re)};
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
