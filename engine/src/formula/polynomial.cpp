#include "formula/polynomial.h"

#include <algorithm>
namespace hadal {

ExactComplex ExactComplex::inverse() const {
  const mpq_class norm = re * re + im * im;
  return {re / norm, -im / norm};
}

ExactComplex operator*(const ExactComplex& a, const ExactComplex& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

void Polynomial::add(Powers powers, const ExactComplex& coefficient) {
  ExactComplex& sum = terms_[powers];
  sum.re += coefficient.re;
  sum.im += coefficient.im;
  if (sum.is_zero()) terms_.erase(powers);
}

Polynomial::Powers Polynomial::degree() const {
  Powers highest{-1, -1};
  for (const auto& [powers, coefficient] : terms_) highest = {powers.z, std::max(highest.c, powers.c)};
  return highest;
}

Polynomial Polynomial::derivative() const {
  Polynomial result;
  for (const auto& [powers, coefficient] : terms_)
    result.add({powers.z - 1, powers.c}, coefficient * ExactComplex{powers.z});
  return result;
}

Polynomial operator+(Polynomial a, const Polynomial& b) {
  for (const auto& [powers, coefficient] : b.terms()) a.add(powers, coefficient);
  return a;
}

Polynomial operator-(const Polynomial& a, const Polynomial& b) {
  return a + b * Polynomial({-1});
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial product;
  for (const auto& [left, x] : a.terms()) {
    for (const auto& [right, y] : b.terms()) product.add({left.z + right.z, left.c + right.c}, x * y);
  }
  return product;
}

std::pair<Polynomial, Polynomial> divide(Polynomial dividend, const Polynomial& divisor) {
  const int degree = divisor.degree().z;
  const ExactComplex inverse = divisor.leading().inverse();
  Polynomial quotient;
  while (dividend.degree().z >= degree) {
    const auto [z, c] = dividend.terms().rbegin()->first;
    const Polynomial term(dividend.leading() * inverse, z - degree, c);
    quotient = quotient + term;
    dividend = dividend - term * divisor;
  }
  return {quotient, dividend};
}

Polynomial common_factor(const Polynomial& a, const Polynomial& b) {
  // A factor in z alone divides the coefficient of every power of c.
  std::map<std::pair<const Polynomial*, int>, Polynomial> coefficients;
  for (const Polynomial* each : {&a, &b}) {
    for (const auto& [powers, coefficient] : each->terms())
      coefficients[{each, powers.c}].add({powers.z, 0}, coefficient);
  }
  Polynomial factor;
  for (auto& [key, next] : coefficients) {
    while (!next.is_zero()) {
      Polynomial monic = next * Polynomial(next.leading().inverse());
      next = divide(factor, monic).second;
      factor = std::move(monic);
    }
  }
  return factor;
}

}  // namespace hadal
