#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "number/big_float.h"
#include "orbit/second_thread.h"
#include "scene/dynamics.h"

namespace hadal {

/// Iterates Z^2 + C in MPFR, each step at only the precision that its error allowance needs.
class ExactStepper {
 public:
  /// No step uses more than `bits`. With `two_threads`, long products are computed side by side.
  ExactStepper(const DecimalPoint& start, const DecimalPoint& c, std::int64_t bits, bool two_threads);

  /// One iteration, with an absolute error below about 2^error_exponent. Returns the new Z.
  WideComplex step(std::int64_t error_exponent);

  [[nodiscard]] WideComplex z() const { return to_wide(re_, im_); }
  [[nodiscard]] Complex center() const { return to_wide(c_re_, c_im_).narrow(); }
  /// C less `center()`.
  [[nodiscard]] Complex center_remainder() const;
  [[nodiscard]] bool on_real_axis() const { return mpfr_zero_p(c_im_.get()) && mpfr_zero_p(im_.get()); }

 private:
  [[nodiscard]] std::int64_t bits_for(std::int64_t exponent_bound) const;
  void compute_real_part();
  void compute_imaginary_part();

  std::int64_t max_bits_;
  std::int64_t error_exponent_ = 0;
  BigFloat c_re_, c_im_, re_, im_;
  BigFloat sum_, difference_, squares_, next_re_;
  // The second thread writes these, so they have cache lines of their own.
  alignas(64) BigFloat product_;
  BigFloat next_im_;
  std::optional<SecondThread> second_thread_;
};

}  // namespace hadal
