#include "orbit/expansion.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace hadal {
namespace {

StepShape shape_of(const Map& map, bool fixed_c) {
  const int c_powers = fixed_c ? 1 : std::max(map.numerator.degree().c, map.denominator.degree().c) + 1;
  StepShape shape{map.folds, Taylor::lengths_for(map.numerator, c_powers), {}};
  if (map.has_denominator()) {
    // The numerator of a difference takes in the denominator's terms, so both get the same ones.
    const std::vector<int> below = Taylor::lengths_for(map.denominator, c_powers);
    shape.numerator.resize(std::max(shape.numerator.size(), below.size()));
    for (std::size_t j = 0; j < below.size(); ++j)
      shape.numerator[j] = std::max(shape.numerator[j], below[j]);
    shape.denominator = below;
  }
  // The kernel expects a term in d.
  shape.numerator.front() = std::max(shape.numerator.front(), 2);
  shape.numerator_terms = std::reduce(shape.numerator.begin(), shape.numerator.end(), std::size_t{0});
  shape.terms = std::reduce(shape.denominator.begin(), shape.denominator.end(), shape.numerator_terms);
  return shape;
}

void fold(bool absolute, BigFloat& value) {
  if (absolute) mpfr_abs(value.get(), value.get(), MPFR_RNDN);
}

}  // namespace

Expansion::Expansion(const Map& map, const BigComplex& c, bool fixed_c)
    : shape_(shape_of(map, fixed_c)),
      c_(c),
      power_(map.is_power() ? map.degree() : 0),
      numerator_(map.numerator, c, shape_.numerator),
      value_(c.bits()),
      folded_(c.bits()),
      product_(c.bits()),
      scratch_(c.bits()) {
  if (map.has_denominator()) denominator_.emplace(map.denominator, c, shape_.denominator);
}

void Expansion::move_power(const BigComplex& z, TrackPoint& point) {
  const Folds& folds = shape_.folds;
  folded_.set(z);
  fold(folds.abs_x, folded_.re);
  fold(folds.abs_y, folded_.im);
  if (folds.negate_y) mpfr_neg(folded_.im.get(), folded_.im.get(), MPFR_RNDN);
  value_.set(folded_);
  const auto power = static_cast<unsigned>(power_);
  for (unsigned bit = std::bit_floor(power) / 2; bit > 0; bit /= 2) {
    product_.set_product(value_, value_, scratch_.re);
    if ((power & bit) != 0) {
      value_.set_product(product_, folded_, scratch_.re);
    } else {
      value_.set(product_);
    }
  }
  point.power_re = value_.re.wide();
  point.power_im = value_.im.wide();
  fold(folds.abs_re, value_.re);
  fold(folds.abs_im, value_.im);
  value_.set_sum(value_, c_);
}

bool Expansion::move_to(const BigComplex& z, TrackPoint& point) {
  if (power_ > 0) {
    move_power(z, point);
    return true;
  }
  numerator_.move_to(z);
  if (!denominator_) {
    value_.set(numerator_.terms().front());
    return true;
  }
  denominator_->move_to(z);
  if (denominator_->terms().front().is_zero()) return false;
  value_.set_quotient(numerator_.terms().front(), denominator_->terms().front(), scratch_);
  return true;
}

void Expansion::append_terms(bool whole, std::deque<WideComplex>& terms) {
  const std::size_t first = terms.size();
  if (whole) {
    for (const BigComplex& term : numerator_.terms()) terms.push_back(term.wide());
    if (!denominator_) return;
    for (const BigComplex& term : denominator_->terms()) terms.push_back(term.wide());
  } else if (power_ > 0) {
    terms.resize(first + shape_.terms, WideComplex(1));
    const WideComplex base = folded_.wide();
    for (int k = power_ - 1; k > 0; --k) {
      const std::size_t at = first + static_cast<std::size_t>(k);
      terms[at] = terms[at + 1] * base * WideComplex((k + 1.0) / (power_ - k));
    }
  } else {
    append_terms(true, terms);
  }
  if (whole) return;

  if (denominator_) {
    // P / Q - P0 / Q0 = (P - value Q) / Q
    auto below = denominator_->terms().begin();
    for (std::size_t j = 0, row = 0; j < shape_.denominator.size();
         row += static_cast<std::size_t>(shape_.numerator[j++])) {
      for (std::size_t k = 0; k < static_cast<std::size_t>(shape_.denominator[j]); ++k) {
        product_.set_product(value_, *below++, scratch_.re);
        product_.set_difference(numerator_.terms()[row + k], product_);
        terms[first + row + k] = product_.wide();
      }
    }
    const WideComplex unit = inverse(denominator_->terms().front().wide());
    for (std::size_t i = first; i < terms.size(); ++i) terms[i] = terms[i] * unit;
  }
  terms[first] = {};
}

}  // namespace hadal
