#include "number/big_complex.h"

namespace hadal {

void BigComplex::set(const BigComplex& a) {
  mpfr_set(re.get(), a.re.get(), MPFR_RNDN);
  mpfr_set(im.get(), a.im.get(), MPFR_RNDN);
}

void BigComplex::set(Complex a) {
  mpfr_set_d(re.get(), a.real(), MPFR_RNDN);
  mpfr_set_d(im.get(), a.imag(), MPFR_RNDN);
}

void BigComplex::set_sum(const BigComplex& a, const BigComplex& b) {
  mpfr_add(re.get(), a.re.get(), b.re.get(), MPFR_RNDN);
  mpfr_add(im.get(), a.im.get(), b.im.get(), MPFR_RNDN);
}

void BigComplex::set_difference(const BigComplex& a, const BigComplex& b) {
  mpfr_sub(re.get(), a.re.get(), b.re.get(), MPFR_RNDN);
  mpfr_sub(im.get(), a.im.get(), b.im.get(), MPFR_RNDN);
}

void BigComplex::set_product(const BigComplex& a, const BigComplex& b, BigFloat& scratch) {
  mpfr_mul(re.get(), a.re.get(), b.re.get(), MPFR_RNDN);
  mpfr_mul(scratch.get(), a.im.get(), b.im.get(), MPFR_RNDN);
  mpfr_sub(re.get(), re.get(), scratch.get(), MPFR_RNDN);
  mpfr_mul(im.get(), a.re.get(), b.im.get(), MPFR_RNDN);
  if (&a != &b) mpfr_mul(scratch.get(), a.im.get(), b.re.get(), MPFR_RNDN);
  mpfr_add(im.get(), im.get(), &a == &b ? im.get() : scratch.get(), MPFR_RNDN);
}

void BigComplex::set_quotient(const BigComplex& a, const BigComplex& b, BigComplex& scratch) {
  mpfr_fmma(scratch.re.get(), b.re.get(), b.re.get(), b.im.get(), b.im.get(), MPFR_RNDN);
  mpfr_fmma(re.get(), a.re.get(), b.re.get(), a.im.get(), b.im.get(), MPFR_RNDN);
  mpfr_fmms(im.get(), a.im.get(), b.re.get(), a.re.get(), b.im.get(), MPFR_RNDN);
  mpfr_div(re.get(), re.get(), scratch.re.get(), MPFR_RNDN);
  mpfr_div(im.get(), im.get(), scratch.re.get(), MPFR_RNDN);
}

}  // namespace hadal
