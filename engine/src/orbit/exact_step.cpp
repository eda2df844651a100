#include "orbit/exact_step.h"

#include <algorithm>

namespace hadal {
namespace {

// Below this a product takes less time than passing its operands between cores.
constexpr std::int64_t kTwoThreadBits = 5000;

double remainder_after(const BigFloat& value, double leading) {
  BigFloat rest(53);
  mpfr_sub_d(rest.get(), value.get(), leading, MPFR_RNDN);
  return rest.wide().narrow();
}

}  // namespace

ExactStepper::ExactStepper(const DecimalPoint& start, const DecimalPoint& c, std::int64_t bits,
                           bool two_threads)
    : max_bits_(bits),
      c_re_(c.re, bits),
      c_im_(c.im, bits),
      re_(start.re, bits),
      im_(start.im, bits),
      sum_(bits),
      difference_(bits),
      squares_(bits),
      next_re_(bits),
      product_(bits),
      next_im_(bits) {
  if (two_threads && bits >= kTwoThreadBits) second_thread_.emplace([this] { compute_imaginary_part(); });
}

Complex ExactStepper::center_remainder() const {
  return {remainder_after(c_re_, center().real()), remainder_after(c_im_, center().imag())};
}

std::int64_t ExactStepper::bits_for(std::int64_t exponent_bound) const {
  // One bit short of whole limbs: MPFR's short product needs a few spare bits, and its fast paths one.
  const std::int64_t bits = (std::max<std::int64_t>(exponent_bound - error_exponent_, 0) + 8) | 63;
  return std::min(bits - 7, max_bits_);
}

void ExactStepper::compute_real_part() {
  const std::int64_t square_bound = 2 * std::max(re_.exponent_bound(), im_.exponent_bound()) + 2;
  const std::int64_t bits = bits_for(square_bound);
  mpfr_set_prec(sum_.get(), bits);
  mpfr_set_prec(difference_.get(), bits);
  mpfr_set_prec(squares_.get(), bits);
  mpfr_set_prec(next_re_.get(), bits_for(std::max(square_bound, c_re_.exponent_bound()) + 1));
  mpfr_add(sum_.get(), re_.get(), im_.get(), MPFR_RNDN);
  mpfr_sub(difference_.get(), re_.get(), im_.get(), MPFR_RNDN);
  mpfr_mul(squares_.get(), sum_.get(), difference_.get(), MPFR_RNDN);
  mpfr_add(next_re_.get(), squares_.get(), c_re_.get(), MPFR_RNDN);
}

void ExactStepper::compute_imaginary_part() {
  const std::int64_t product_bound = re_.exponent_bound() + im_.exponent_bound() + 1;
  mpfr_set_prec(product_.get(), bits_for(product_bound));
  mpfr_set_prec(next_im_.get(), bits_for(std::max(product_bound, c_im_.exponent_bound()) + 1));
  mpfr_mul(product_.get(), re_.get(), im_.get(), MPFR_RNDN);
  mpfr_mul_2ui(product_.get(), product_.get(), 1, MPFR_RNDN);
  mpfr_add(next_im_.get(), product_.get(), c_im_.get(), MPFR_RNDN);
}

WideComplex ExactStepper::step(std::int64_t error_exponent) {
  error_exponent_ = error_exponent;
  if (second_thread_ && -error_exponent >= kTwoThreadBits) {
    second_thread_->start();
    compute_real_part();
    second_thread_->finish();
  } else {
    compute_real_part();
    compute_imaginary_part();
  }
  mpfr_swap(re_.get(), next_re_.get());
  mpfr_swap(im_.get(), next_im_.get());
  return z();
}

}  // namespace hadal
