// How the kernel for any formula keeps its numbers in a swarm.
#if defined(HADAL_KERNEL_GENERAL_STATE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_GENERAL_STATE_INL_H
#undef HADAL_KERNEL_GENERAL_STATE_INL_H
#else
#define HADAL_KERNEL_GENERAL_STATE_INL_H
#endif

#include "kernel/general_course.h"
#include "kernel/swarm-inl.h"
#include "number/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// The columns of numbers of kind R. `Swarm::kDc` holds the stretched offset. Derivatives and watching
/// never go together, so they share columns.
template <class R>
struct State {
  using B = typename R::Base;
  static constexpr bool kDual = !std::is_same_v<R, B>;
  static constexpr bool kWide = std::is_same_v<B, Broad>;
  static constexpr std::size_t kExponents = 13;

  static constexpr bool uses(std::size_t column) {
    return column < kExponents + (kWide ? (kDual ? 6 : 2) : 0);
  }

  /// Parts 0 and 1 are d, 2 and 3 its derivative by x, and 4 and 5 that by y.
  static constexpr std::size_t column(std::size_t part) {
    return part < 2 ? Swarm::kD + part : Swarm::kSlope + part - 2;
  }

  static HWY_INLINE B part(Slot slot, std::size_t number) {
    if constexpr (kWide) {
      return {slot.real(column(number)), slot.real(kExponents + number)};
    } else {
      return {slot.real(column(number))};
    }
  }

  static HWY_INLINE void set_part(Slot slot, std::size_t number, B value) {
    slot.set(column(number), value.m);
    if constexpr (kWide) slot.set(kExponents + number, value.e);
  }

  static HWY_INLINE Pair<R> get(Slot slot) {
    return {make_number<R>(part(slot, 0), part(slot, 2), part(slot, 4)),
            make_number<R>(part(slot, 1), part(slot, 3), part(slot, 5))};
  }

  static HWY_INLINE void set(Slot slot, const Pair<R>& d) {
    set_part(slot, 0, value_of(d.re));
    set_part(slot, 1, value_of(d.im));
    if constexpr (kDual) {
      set_part(slot, 2, d.re.by_x);
      set_part(slot, 3, d.im.by_x);
      set_part(slot, 4, d.re.by_y);
      set_part(slot, 5, d.im.by_y);
    }
  }

  /// Adds `z` to the samples from `begin` on, and counts `index` iterations as done.
  static void shift(Swarm& swarm, std::size_t begin, const Pair<B>& z, std::uint64_t index) {
    for (std::size_t i = begin; i < swarm.size; i += kLanes) {
      const Slot slot(swarm, i);
      set_part(slot, 0, part(slot, 0) + z.re);
      set_part(slot, 1, part(slot, 1) + z.im);
      slot.set(Swarm::kRebased, slot.real(Swarm::kRebased) + splat(static_cast<double>(index)));
    }
  }
};

/// Changes the samples from `begin` on from one base kind to the other, in place.
template <class From, class To>
void convert(Swarm& swarm, std::size_t begin) {
  for (std::size_t i = begin; i < swarm.size; i += kLanes) {
    for (std::size_t part = 0; part < (State<From>::kDual ? 6 : 2); ++part) {
      const Slot slot(swarm, i);
      State<To>::set_part(slot, part, To::Base::of(narrowed(State<From>::part(slot, part))));
    }
  }
}

/// A sample's offset in the plane, with its derivatives.
template <class R>
class Offsets {
 public:
  using B = typename R::Base;

  Offsets(const GeneralCourse& course, const WideReal& spacing) : spacing_(B::of(spacing)) {
    for (std::size_t i = 0; i < stretch_.size(); ++i)
      stretch_[i] = B::of(spacing * WideReal(course.stretch[i]));
  }

  HWY_INLINE Pair<R> operator()(Slot slot) const {
    return {make_number<R>(B::of(slot.real(Swarm::kDc)) * spacing_, stretch_[0], stretch_[1]),
            make_number<R>(B::of(slot.real(Swarm::kDc + 1)) * spacing_, stretch_[2], stretch_[3])};
  }

 private:
  B spacing_;
  std::array<B, 4> stretch_;
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
