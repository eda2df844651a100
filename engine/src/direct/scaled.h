#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>

namespace hadal {

/// value * 2^exponent, for the parts of direct iteration that need range but no precision.
struct Scaled {
  /// Zero or infinite outside double's range.
  [[nodiscard]] std::complex<double> in_units(std::int64_t unit) const {
    if (unit == exponent) return value;
    const auto shift = static_cast<int>(std::clamp<std::int64_t>(exponent - unit, -5000, 5000));
    return {std::ldexp(value.real(), shift), std::ldexp(value.imag(), shift)};
  }

  /// The same number, with a value that can be multiplied without leaving double's range.
  [[nodiscard]] Scaled balanced() const {
    const double size = std::abs(value.real()) + std::abs(value.imag());
    if (size == 0 || (size > 0x1p-200 && size < 0x1p200)) return *this;
    const std::int64_t unit = exponent + std::ilogb(size);
    return {in_units(unit), unit};
  }

  [[nodiscard]] double log2_size() const {
    return std::log2(std::abs(value)) + static_cast<double>(exponent);
  }

  friend Scaled operator*(const Scaled& a, const Scaled& b) {
    return Scaled{a.value * b.value, a.exponent + b.exponent}.balanced();
  }

  friend Scaled operator/(const Scaled& a, const Scaled& b) {
    return Scaled{a.value / b.value, a.exponent - b.exponent}.balanced();
  }

  friend Scaled operator+(const Scaled& a, const Scaled& b) {
    if (a.value == 0.0) return b;
    if (b.value == 0.0) return a;
    const std::int64_t unit = std::max(a.exponent, b.exponent);
    return Scaled{a.in_units(unit) + b.in_units(unit), unit}.balanced();
  }

  std::complex<double> value;
  std::int64_t exponent = 0;
};

}  // namespace hadal
