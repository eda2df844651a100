#pragma once

#include <array>
#include <utility>
#include <vector>

#include "direct/scaled.h"
#include "formula/map.h"

namespace hadal {

/// The derivatives of a number by the two coordinates of a pixel.
using Slopes = std::array<Scaled, 2>;

template <class Math>
struct DirectPoint {
  typename Math::Real re;
  typename Math::Real im;
};

/// One orbit, with its derivatives. For z^p + c a step allocates nothing in MPFR.
template <class Math>
class DirectOrbit {
 public:
  using Point = DirectPoint<Math>;

  DirectOrbit(const Math& math, const Map& map, Point start, const Slopes& start_slopes, Point c,
              const Slopes& c_slopes)
      : math_(math),
        folds_(map.folds),
        power_(map.is_power() ? map.degree() : 0),
        z_(std::move(start)),
        c_(std::move(c)),
        slopes_(start_slopes),
        c_slopes_(c_slopes) {
    if (power_ > 0) return;
    numerator_ = at_c(map.numerator);
    denominator_ = at_c(map.denominator);
  }

  void step() {
    if (power_ > 0) {
      power_step();
    } else {
      fraction_step();
    }
    rounded_z_ = rounded(z_);
  }

  [[nodiscard]] bool is_past(double radius) {
    const double ratio = std::norm(rounded_z_.in_units(0) / radius);
    if (std::abs(ratio - 1) > 1e-12) return ratio > 1;
    math_.multiply(a_, z_.re, z_.re);
    math_.multiply(b_, z_.im, z_.im);
    eval_add(a_, b_);
    math_.multiply(b_, math_.make(radius), math_.make(radius));
    return a_.compare(b_) > 0;
  }

  void remember() { seen_ = z_; }
  [[nodiscard]] bool has_returned() const {
    return z_.re.compare(seen_.re) == 0 && z_.im.compare(seen_.im) == 0;
  }
  /// log2 of the distance from the remembered point.
  [[nodiscard]] double log2_drift() const { return rounded(minus(z_, seen_)).log2_size(); }

  [[nodiscard]] const Scaled& z() const { return rounded_z_; }
  [[nodiscard]] const Point& exact_z() const { return z_; }
  [[nodiscard]] const Slopes& slopes() const { return slopes_; }

 private:
  using Real = typename Math::Real;

  /// A polynomial's coefficients in z at this c, and their derivatives by c.
  struct Coefficients {
    std::vector<Point> value;
    std::vector<Point> by_c;
  };
  struct Evaluated {
    Point value;
    Point by_z;
    Point by_c;
  };

  [[nodiscard]] Point zero() const { return {math_.make(), math_.make()}; }

  [[nodiscard]] Scaled rounded(const Point& z) const {
    const Scaled im = math_.rounded(z.im);
    return math_.rounded(z.re) + Scaled{{0, im.value.real()}, im.exponent};
  }

  static Point minus(Point a, const Point& b) {
    eval_subtract(a.re, b.re);
    eval_subtract(a.im, b.im);
    return a;
  }

  static void add(Point& sum, const Point& term) {
    eval_add(sum.re, term.re);
    eval_add(sum.im, term.im);
  }

  /// x <- x y, for another number y.
  void multiply(Point& x, const Point& y) {
    math_.multiply(a_, x.re, y.im);
    math_.multiply(b_, x.im, y.im);
    math_.multiply(product_, x.re, y.re);
    eval_subtract(x.re, product_, b_);
    math_.multiply(product_, x.im, y.re);
    eval_add(x.im, product_, a_);
  }

  /// Changes the sign of one part of z, and of its slopes.
  void mirror(Real& part, bool imaginary) {
    part.negate();
    for (Scaled& slope : slopes_) slope.value = imaginary ? std::conj(slope.value) : -std::conj(slope.value);
  }

  void fold(bool re, bool im) {
    if (re && eval_get_sign(z_.re) < 0) mirror(z_.re, false);
    if (im && eval_get_sign(z_.im) < 0) mirror(z_.im, true);
  }

  void power_step() {
    fold(folds_.abs_x, folds_.abs_y);
    if (folds_.negate_y) mirror(z_.im, true);
    const Scaled base = folds_.any() ? rounded(z_) : rounded_z_;
    Scaled derivative{static_cast<double>(power_)};
    for (int i = 1; i < power_; ++i) derivative = derivative * base;
    for (Scaled& slope : slopes_) slope = derivative * slope;

    if (power_ > 2) base_ = z_;
    eval_add(a_, z_.re, z_.im);
    eval_subtract(b_, z_.re, z_.im);
    math_.multiply(product_, z_.re, z_.im);
    math_.multiply(z_.re, a_, b_);
    eval_add(z_.im, product_, product_);
    for (int i = 2; i < power_; ++i) multiply(z_, base_);

    fold(folds_.abs_re, folds_.abs_im);
    add(z_, c_);
    for (std::size_t i = 0; i < slopes_.size(); ++i) slopes_[i] = slopes_[i] + c_slopes_[i];
  }

  Coefficients at_c(const Polynomial& polynomial) {
    const auto size = static_cast<std::size_t>(polynomial.degree().z + 1);
    Coefficients result{std::vector<Point>(size, zero()), std::vector<Point>(size, zero())};
    const auto term = [&](const ExactComplex& coefficient, int c_power) {
      Point value{math_.fraction(coefficient.re), math_.fraction(coefficient.im)};
      for (int i = 0; i < c_power; ++i) multiply(value, c_);
      return value;
    };
    for (const auto& [powers, coefficient] : polynomial.terms()) {
      add(result.value[static_cast<std::size_t>(powers.z)], term(coefficient, powers.c));
      add(result.by_c[static_cast<std::size_t>(powers.z)],
          term(coefficient * ExactComplex{powers.c}, powers.c - 1));
    }
    return result;
  }

  Evaluated evaluate(const Coefficients& coefficients) {
    Evaluated sum{coefficients.value.back(), zero(), coefficients.by_c.back()};
    for (std::size_t k = coefficients.value.size() - 1; k-- > 0;) {
      multiply(sum.by_z, z_);
      add(sum.by_z, sum.value);
      multiply(sum.value, z_);
      add(sum.value, coefficients.value[k]);
      multiply(sum.by_c, z_);
      add(sum.by_c, coefficients.by_c[k]);
    }
    return sum;
  }

  void fraction_step() {
    Evaluated top = evaluate(numerator_);
    Evaluated bottom = evaluate(denominator_);
    Point conjugate = bottom.value;
    conjugate.im.negate();
    const Scaled divisor = rounded(bottom.value);
    multiply(bottom.value, conjugate);
    if (eval_get_sign(bottom.value.re) == 0) {
      // A pole: any number that is past every radius will do.
      z_ = {math_.make(1, 1 << 20), math_.make()};
      return;
    }
    multiply(top.value, conjugate);
    math_.divide(z_.re, top.value.re, bottom.value.re);
    math_.divide(z_.im, top.value.im, bottom.value.re);
    // (P / Q)' = (P' - (P / Q) Q') / Q
    multiply(bottom.by_z, z_);
    multiply(bottom.by_c, z_);
    const Scaled by_z = rounded(minus(top.by_z, bottom.by_z)) / divisor;
    const Scaled by_c = rounded(minus(top.by_c, bottom.by_c)) / divisor;
    for (std::size_t i = 0; i < slopes_.size(); ++i) slopes_[i] = by_z * slopes_[i] + by_c * c_slopes_[i];
  }

  const Math& math_;
  Folds folds_;
  int power_;  // 0 unless the map is z^power + c.
  Point z_;
  Point c_;
  Point seen_ = zero();
  Point base_ = zero();
  Real a_ = math_.make();
  Real b_ = math_.make();
  Real product_ = math_.make();
  Coefficients numerator_;
  Coefficients denominator_;
  Scaled rounded_z_ = rounded(z_);
  Slopes slopes_;
  Slopes c_slopes_;
};

}  // namespace hadal
