#pragma once

#include <cstdint>
#include <string>

#include "number/big_float.h"

namespace hadal {

/// A complex number in MPFR at a fixed precision. Its operations work in place and allocate nothing.
class BigComplex {
 public:
  explicit BigComplex(std::int64_t bits) : re(bits), im(bits) {}
  BigComplex(const std::string& real, const std::string& imaginary, std::int64_t bits)
      : re(real, bits), im(imaginary, bits) {}

  [[nodiscard]] std::int64_t bits() const { return mpfr_get_prec(re.get()); }
  [[nodiscard]] bool is_zero() const { return mpfr_zero_p(re.get()) && mpfr_zero_p(im.get()); }
  [[nodiscard]] WideComplex wide() const { return to_wide(re, im); }

  void set(const BigComplex& a);
  void set(Complex a);
  void set_sum(const BigComplex& a, const BigComplex& b);
  void set_difference(const BigComplex& a, const BigComplex& b);
  /// Neither operand may be this number.
  void set_product(const BigComplex& a, const BigComplex& b, BigFloat& scratch);
  void set_quotient(const BigComplex& a, const BigComplex& b, BigComplex& scratch);

  BigFloat re;
  BigFloat im;
};

}  // namespace hadal
