// Boost.Multiprecision over MPFR, with each number's precision given in bits. It is slow to compile, so only
// coordinates.cpp and nucleus.cpp include this.
#pragma once

#include <boost/multiprecision/mpfr.hpp>
#include <cstdint>
#include <string>

#include "number/wide.h"

namespace hadal {

using Precise = boost::multiprecision::number<boost::multiprecision::mpfr_float_backend<0>,
                                              boost::multiprecision::et_off>;

inline void round_to(Precise& x, std::int64_t bits) {
  mpfr_prec_round(x.backend().data(), bits, MPFR_RNDN);
}

inline Precise precise(const WideReal& value, std::int64_t bits) {
  Precise x = value.mantissa();
  round_to(x, bits);
  mpfr_mul_2si(x.backend().data(), x.backend().data(), value.exponent(), MPFR_RNDN);
  return x;
}

inline Precise precise(const std::string& decimal, std::int64_t bits) {
  Precise x = precise(WideReal(), bits);
  mpfr_set_str(x.backend().data(), decimal.c_str(), 10, MPFR_RNDN);
  return x;
}

inline WideComplex wide_of(const Precise& re, const Precise& im) {
  long re_exponent = 0;
  long im_exponent = 0;
  const double x = mpfr_get_d_2exp(&re_exponent, re.backend().data(), MPFR_RNDN);
  const double y = mpfr_get_d_2exp(&im_exponent, im.backend().data(), MPFR_RNDN);
  return WideComplex({x, 0}, re_exponent) + WideComplex({0, y}, im_exponent);
}

/// With no exponent, and with the decimal places that resolve 2^-bits.
std::string coordinate_text(const Precise& x, std::int64_t bits);

}  // namespace hadal
