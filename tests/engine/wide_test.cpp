#include "number/wide.h"

#include <random>

#include "number/big_float.h"
#include "support/catch.h"

namespace hadal::test {
namespace {

struct Exact : BigFloat {
  explicit Exact(double mantissa = 0, std::int64_t exponent = 0) : BigFloat(256) {
    mpfr_set_d(get(), mantissa, MPFR_RNDN);
    mpfr_mul_2si(get(), get(), exponent, MPFR_RNDN);
  }
  explicit Exact(const WideReal& x) : Exact(x.mantissa(), x.exponent()) {}
};

/// |mantissa * 2^exponent - exact| in units of 2^exponent.
double error_of(double mantissa, std::int64_t exponent, const BigFloat& exact) {
  Exact error(mantissa, exponent);
  mpfr_sub(error.get(), error.get(), exact.get(), MPFR_RNDN);
  mpfr_mul_2si(error.get(), error.get(), -exponent, MPFR_RNDN);
  return std::abs(mpfr_get_d(error.get(), MPFR_RNDN));
}

double error_of(const WideReal& x, const BigFloat& exact) {
  return error_of(x.mantissa(), x.exponent(), exact);
}

TEST_CASE("Wide reals round as doubles do, at any exponent") {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> mantissa(-4, 4);
  for (int i = 0; i < 2000; ++i) {
    const auto exponent = static_cast<std::int64_t>(random() % 8'000'000) - 4'000'000;
    const auto gap = static_cast<std::int64_t>(random() % (i % 2 == 0 ? 4 : 3000));
    const WideReal a(mantissa(random), exponent);
    const WideReal b(mantissa(random), exponent - gap);
    CAPTURE(a.mantissa(), a.exponent(), b.mantissa(), b.exponent());
    const auto check = [&](const WideReal& result, auto operation) {
      Exact exact;
      operation(exact.get(), Exact(a).get(), Exact(b).get(), MPFR_RNDN);
      REQUIRE(error_of(result, exact) <= 0x1p-53);
      REQUIRE(exponent_of(result.mantissa()) == 0);
    };
    check(a + b, mpfr_add);
    check(a - b, mpfr_sub);
    check(a * b, mpfr_mul);
    check(a / b, mpfr_div);
    const WideReal size_a(std::abs(a.mantissa()), a.exponent());
    const WideReal size_b(std::abs(b.mantissa()), b.exponent());
    REQUIRE((size_a < size_b) == (mpfr_cmpabs(Exact(a).get(), Exact(b).get()) < 0));
    REQUIRE((size_b < size_a) == (mpfr_cmpabs(Exact(b).get(), Exact(a).get()) < 0));
  }
}

TEST_CASE("A wide complex product and its magnitude match MPFR") {
  const WideComplex product = WideComplex({0.3, -1.7}, -50'000) * WideComplex({2.9, 0.1}, 7000);
  const Exact a_re(0.3, -50'000), a_im(-1.7, -50'000), b_re(2.9, 7000), b_im(0.1, 7000);
  Exact re, im, size;
  mpfr_fmms(re.get(), a_re.get(), b_re.get(), a_im.get(), b_im.get(), MPFR_RNDN);
  mpfr_fmma(im.get(), a_re.get(), b_im.get(), a_im.get(), b_re.get(), MPFR_RNDN);
  mpfr_hypot(size.get(), re.get(), im.get(), MPFR_RNDN);
  CHECK(error_of(product.mantissa().real(), product.exponent(), re) < 0x1p-51);
  CHECK(error_of(product.mantissa().imag(), product.exponent(), im) < 0x1p-51);
  CHECK(error_of(magnitude(product), size) < 0x1p-50);
}

TEST_CASE("Wide zero is below everything and adds nothing") {
  const WideReal tiny(1.5, -4'000'000);
  CHECK(WideReal() < tiny);
  CHECK_FALSE(tiny < WideReal());
  CHECK_FALSE(WideReal() < WideReal());
  CHECK(error_of(tiny + WideReal(), Exact(tiny)) == 0);
  CHECK(error_of(tiny + (WideReal(3) - WideReal(3)), Exact(tiny)) == 0);
  CHECK((tiny * WideReal()).narrow() == 0);
}

TEST_CASE("Wide numbers convert from doubles and decimal text, and back") {
  for (const double value : {1.0, -0.3, 1e-300, 1e300}) CHECK(WideReal(value).narrow() == value);
  CHECK(WideReal(1, -5000).narrow() == 0);
  CHECK(WideReal(1, 5000).narrow() > 1e307);
  for (const char* text : {"1.234567890123e400", "-7e-52465", "0.1"}) {
    CHECK(error_of(parse_wide(text), BigFloat(text, 256)) <= 0x1p-53);
  }
}

}  // namespace
}  // namespace hadal::test
