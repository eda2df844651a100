// Vectors of floats and of 32-bit integers, for colors. Compiled once for each SIMD target.
#if defined(HADAL_NUMBER_FLOATS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_NUMBER_FLOATS_INL_H
#undef HADAL_NUMBER_FLOATS_INL_H
#else
#define HADAL_NUMBER_FLOATS_INL_H
#endif

#include <cstddef>
#include <cstdint>

#include "number/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

constexpr hn::CappedTag<float, 2 * hn::MaxLanes(Tag())> kFloats;
constexpr hn::RebindToSigned<decltype(kFloats)> kInts;
using Floats = hn::Vec<decltype(kFloats)>;
using Ints = hn::Vec<decltype(kInts)>;
constexpr std::size_t kFloatLanes = hn::MaxLanes(kFloats);

HWY_INLINE Floats floats(double x) {
  return hn::Set(kFloats, static_cast<float>(x));
}

HWY_INLINE Ints ints(std::int64_t x) {
  return hn::Set(kInts, static_cast<std::int32_t>(x));
}

HWY_INLINE Floats load(const float* from) {
  return hn::LoadU(kFloats, from);
}

HWY_INLINE Ints load(const std::int32_t* from) {
  return hn::LoadU(kInts, from);
}

HWY_INLINE void store(Floats x, float* to) {
  hn::StoreU(x, kFloats, to);
}

HWY_INLINE void store(Ints x, std::int32_t* to) {
  hn::StoreU(x, kInts, to);
}

/// The nearest whole number, for 0 <= x < 2^23. Highway's conversions take three times as long, to saturate.
HWY_INLINE Ints nearest_int(Floats x) {
  return hn::BitCast(kInts, x + floats(0x1p23)) - hn::BitCast(kInts, floats(0x1p23));
}

/// floor(log2 x), for a normal x > 0.
HWY_INLINE Floats exponent_of(Floats x) {
  return hn::ConvertTo(kFloats, hn::ShiftRight<23>(hn::BitCast(kInts, x)) - ints(127));
}

/// x / 2^exponent_of(x)
HWY_INLINE Floats mantissa_of(Floats x) {
  return hn::Or(hn::And(x, hn::BitCast(kFloats, ints(0x7fffff))), floats(1));
}

/// The coefficients start with the constant.
template <class... Rest>
HWY_INLINE Floats polynomial(Floats x, double constant, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return floats(constant);
  } else {
    return hn::MulAdd(polynomial(x, rest...), x, floats(constant));
  }
}

/// As many floats as a vector has doubles.
HWY_INLINE Real load_widened(const float* from) {
  return hn::PromoteTo(kTag, hn::LoadU(hn::Rebind<float, Tag>(), from));
}

HWY_INLINE void store_narrowed(Real x, float* to) {
  const hn::Rebind<float, Tag> narrow;
  hn::StoreU(hn::DemoteTo(narrow, x), narrow, to);
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
