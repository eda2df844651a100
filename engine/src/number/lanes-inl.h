// Kinds of real number for vectors, with the same operations, so that one kernel can be written for all.
#if defined(HADAL_NUMBER_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_NUMBER_LANES_INL_H
#undef HADAL_NUMBER_LANES_INL_H
#else
#define HADAL_NUMBER_LANES_INL_H
#endif

#include <type_traits>

#include "number/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// Doubles.
struct Narrow {
  using Base = Narrow;
  static HWY_INLINE Narrow of(const WideReal& x) { return {splat(x.narrow())}; }
  /// A constant is kept as a scalar, and broadcast where it is used.
  using Kept = double;
  static double keep(const WideReal& x) { return x.narrow(); }
  static HWY_INLINE Narrow of(double x) { return {splat(x)}; }
  static HWY_INLINE Narrow of(Real value) { return {value}; }

  Real m;
};

HWY_INLINE Narrow operator+(Narrow a, Narrow b) {
  return {a.m + b.m};
}
HWY_INLINE Narrow operator*(Narrow a, Narrow b) {
  return {a.m * b.m};
}
HWY_INLINE Narrow operator-(Narrow a) {
  return {hn::Neg(a.m)};
}
HWY_INLINE Narrow reciprocal(Narrow a) {
  return {splat(1) / a.m};
}
HWY_INLINE Narrow absolute(Narrow a) {
  return {hn::Abs(a.m)};
}
HWY_INLINE Narrow choose(Mask mask, Narrow yes, Narrow no) {
  return {hn::IfThenElse(mask, yes.m, no.m)};
}
HWY_INLINE Real narrowed(Narrow a) {
  return a.m;
}
HWY_INLINE Narrow value_of(Narrow a) {
  return a;
}

/// m * 2^e. A sum brings m back to between 1 and 2, which is often enough.
struct Broad {
  using Base = Broad;
  static HWY_INLINE Broad of(const WideReal& x) {
    return {splat(x.mantissa()), splat_exponent(x.exponent())};
  }
  using Kept = WideReal;
  static WideReal keep(const WideReal& x) { return x; }
  static HWY_INLINE Broad of(Real value) { return of(value, splat(0)); }
  static HWY_INLINE Broad of(Real mantissa, Real exponent) {
    const Real shift = exponent_lanes(hn::Abs(mantissa));
    return {mantissa * pow2_lanes(hn::Neg(shift)),
            hn::IfThenElse(mantissa == splat(0), splat_exponent(kZeroExponent), exponent + shift)};
  }

  Real m;
  Real e;
};

inline Broad broad_sum(Real a, Real a_exponent, Real b, Real b_exponent) {
  const Real exponent = hn::Max(a_exponent, b_exponent);
  return Broad::of(hn::MulAdd(a, pow2_lanes(a_exponent - exponent), b * pow2_lanes(b_exponent - exponent)),
                   exponent);
}

HWY_INLINE Broad operator+(Broad a, Broad b) {
  return broad_sum(a.m, a.e, b.m, b.e);
}
HWY_INLINE Broad operator*(Broad a, Broad b) {
  return {a.m * b.m, a.e + b.e};
}
HWY_INLINE Broad operator-(Broad a) {
  return {hn::Neg(a.m), a.e};
}
HWY_INLINE Broad reciprocal(Broad a) {
  return {splat(1) / a.m, hn::Neg(a.e)};
}
HWY_INLINE Broad absolute(Broad a) {
  return {hn::Abs(a.m), a.e};
}
HWY_INLINE Broad choose(Mask mask, Broad yes, Broad no) {
  return {hn::IfThenElse(mask, yes.m, no.m), hn::IfThenElse(mask, yes.e, no.e)};
}
/// Saturates above double's range.
HWY_INLINE Real narrowed(Broad a) {
  return a.m * pow2_lanes(hn::Min(a.e, splat(1000)));
}
HWY_INLINE Broad value_of(Broad a) {
  return a;
}

/// A value with its derivatives by the two coordinates of the pixel.
template <class B>
struct Dual {
  using Base = B;

  B value;
  B by_x;
  B by_y;
};

template <class B>
HWY_INLINE Dual<B> operator+(const Dual<B>& a, const Dual<B>& b) {
  return {a.value + b.value, a.by_x + b.by_x, a.by_y + b.by_y};
}
template <class B>
HWY_INLINE Dual<B> operator+(const Dual<B>& a, B b) {
  return {a.value + b, a.by_x, a.by_y};
}
template <class B>
HWY_INLINE Dual<B> operator*(const Dual<B>& a, B b) {
  return {a.value * b, a.by_x * b, a.by_y * b};
}
template <class B>
HWY_INLINE Dual<B> operator*(const Dual<B>& a, const Dual<B>& b) {
  return {a.value * b.value, a.by_x * b.value + a.value * b.by_x, a.by_y * b.value + a.value * b.by_y};
}
template <class B>
HWY_INLINE Dual<B> operator-(const Dual<B>& a) {
  return {-a.value, -a.by_x, -a.by_y};
}
template <class B>
HWY_INLINE Dual<B> reciprocal(const Dual<B>& a) {
  const B inverse = reciprocal(a.value);
  return {inverse, -(a.by_x * inverse) * inverse, -(a.by_y * inverse) * inverse};
}
template <class B>
HWY_INLINE Dual<B> choose(Mask mask, const Dual<B>& yes, const Dual<B>& no) {
  return {choose(mask, yes.value, no.value), choose(mask, yes.by_x, no.by_x),
          choose(mask, yes.by_y, no.by_y)};
}
template <class B>
HWY_INLINE B value_of(const Dual<B>& a) {
  return a.value;
}

/// A number of kind R. The derivatives are dropped if R has none.
template <class R, class B>
HWY_INLINE R make_number(B value, B by_x, B by_y) {
  if constexpr (std::is_same_v<R, B>) {
    return value;
  } else {
    return {value, by_x, by_y};
  }
}

template <class R>
HWY_INLINE Mask is_negative(const R& a) {
  return value_of(a).m < splat(0);
}

/// A complex number of any of these kinds.
template <class R>
struct Pair {
  R re;
  R im;
};

template <class B>
HWY_INLINE Pair<B> constant(const WideReal& re, const WideReal& im) {
  return {B::of(re), B::of(im)};
}
template <class B>
HWY_INLINE Pair<B> constant(const WideComplex& z) {
  return constant<B>(real_part(z), imaginary_part(z));
}

template <class R, class S>
HWY_INLINE Pair<R> operator+(const Pair<R>& a, const Pair<S>& b) {
  return {a.re + b.re, a.im + b.im};
}
template <class R, class S>
HWY_INLINE Pair<R> operator*(const Pair<R>& a, const Pair<S>& b) {
  return {a.re * b.re + -(a.im * b.im), a.re * b.im + a.im * b.re};
}
template <class R>
HWY_INLINE auto value_of(const Pair<R>& a) {
  return Pair<typename R::Base>{value_of(a.re), value_of(a.im)};
}

/// The sum norm.
template <class R>
HWY_INLINE auto size_of(const Pair<R>& a) {
  return absolute(value_of(a.re)) + absolute(value_of(a.im));
}

template <class R>
HWY_INLINE Vec2 narrowed(const Pair<R>& a) {
  return {narrowed(value_of(a.re)), narrowed(value_of(a.im))};
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
