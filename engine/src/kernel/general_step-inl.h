// One iteration of any formula, from the terms that its reference holds.
#if defined(HADAL_KERNEL_GENERAL_STEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_GENERAL_STEP_INL_H
#undef HADAL_KERNEL_GENERAL_STEP_INL_H
#else
#define HADAL_KERNEL_GENERAL_STEP_INL_H
#endif

#include <vector>

#include "number/lanes-inl.h"
#include "orbit/track.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

template <class R>
class GeneralStep {
 public:
  using B = typename R::Base;

  explicit GeneralStep(const StepShape& shape) : shape_(shape), terms_(shape.terms) {}

  template <class Iterator>
  void load(const TrackPoint& point, Iterator term) {
    for (Term& each : terms_) {
      each = {B::keep(real_part(*term)), B::keep(imaginary_part(*term))};
      ++term;
    }
    if (!shape_.folds.any()) return;
    folds_ = {Fold(point.x), Fold(point.y), Fold(point.power_re), Fold(point.power_im)};
  }

  Pair<R> operator()(Pair<R> d, const Pair<R>& dc) const {
    const Folds& folds = shape_.folds;
    if (folds.abs_x) d.re = folds_[0](d.re);
    if (folds.abs_y) d.im = folds_[1](d.im);
    if (folds.negate_y) d.im = -d.im;
    Pair<R> top = rising_part(terms_.data(), shape_.numerator[0], d);
    if (folds.abs_re) top.re = folds_[2](top.re);
    if (folds.abs_im) top.im = folds_[3](top.im);
    add_rest(terms_.data(), shape_.numerator, d, dc, top);
    return shape_.denominator.empty() ? top : divided(top, d, dc);
  }

 private:
  struct Term {
    [[nodiscard]] HWY_INLINE Pair<B> lanes() const { return {B::of(re), B::of(im)}; }

    typename B::Kept re;
    typename B::Kept im;
  };

  /// |X + x| - |X|, free of cancellation.
  struct Fold {
    Fold() = default;
    explicit Fold(const WideReal& reference)
        : size(B::keep(abs(reference))), flipped(reference.mantissa() < 0) {}

    HWY_INLINE R operator()(const R& x) const {
      const R outward = flipped ? -x : x;
      const R folded = outward + B::of(size);
      return choose(is_negative(folded), -(folded + B::of(size)), outward);
    }

    typename B::Kept size{};
    bool flipped = false;
  };

  /// The terms in d^1 and up of one polynomial in d, which must have some.
  static HWY_INLINE Pair<R> rising_part(const Term* terms, int length, const Pair<R>& d) {
    Pair<R> sum = d * terms[length - 1].lanes();
    for (int k = length - 2; k > 0; --k) sum = (sum + terms[k].lanes()) * d;
    return sum;
  }

  /// Adds the constant, and the terms in dc^1 and up.
  static HWY_INLINE void add_rest(const Term* terms, const std::vector<int>& lengths, const Pair<R>& d,
                                  const Pair<R>& dc, Pair<R>& sum) {
    sum = sum + terms[0].lanes();
    if (lengths.size() == 2 && lengths[1] == 1) {
      sum = sum + dc * terms[lengths[0]].lanes();
    } else if (lengths.size() > 1) {
      add_mixed_terms(terms, lengths, d, dc, sum);
    }
  }

  static HWY_NOINLINE void add_mixed_terms(const Term* terms, const std::vector<int>& lengths,
                                           const Pair<R>& d, const Pair<R>& dc, Pair<R>& sum) {
    Pair<R> power = dc;
    for (std::size_t j = 1; j < lengths.size(); ++j, power = power * dc) {
      terms += lengths[j - 1];
      sum = sum + (lengths[j] == 1 ? power * terms[0].lanes()
                                   : power * (rising_part(terms, lengths[j], d) + terms[0].lanes()));
    }
  }

  HWY_NOINLINE Pair<R> divided(const Pair<R>& top, const Pair<R>& d, const Pair<R>& dc) const {
    const Term* terms = &terms_[shape_.numerator_terms];
    const B zero = B::of(WideReal());
    Pair<R> bottom =
        shape_.denominator[0] > 1 ? rising_part(terms, shape_.denominator[0], d) : d * Pair<B>{zero, zero};
    add_rest(terms, shape_.denominator, d, dc, bottom);
    // In units of its size the denominator's square stays in range.
    const B unit = reciprocal(size_of(bottom));
    const Pair<R> conjugate{bottom.re * unit, -(bottom.im * unit)};
    const R factor = reciprocal(conjugate.re * conjugate.re + conjugate.im * conjugate.im) * unit;
    return top * Pair<R>{conjugate.re * factor, conjugate.im * factor};
  }

  const StepShape& shape_;
  std::vector<Term> terms_;
  std::array<Fold, 4> folds_;
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
