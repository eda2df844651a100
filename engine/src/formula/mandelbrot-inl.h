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
