// Reading, writing and moving the samples of a swarm, a vector at a time.
#if defined(HADAL_KERNEL_SWARM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_SWARM_INL_H
#undef HADAL_KERNEL_SWARM_INL_H
#else
#define HADAL_KERNEL_SWARM_INL_H
#endif

#include <array>
#include <utility>

#include "kernel/swarm.h"
#include "number/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// Which of the optional columns are in use.
template <bool kHasSlope, bool kIsWide>
struct Columns {
  static constexpr bool kSlope = kHasSlope;
  static constexpr bool kWide = kIsWide;

  static constexpr bool uses(std::size_t column) {
    return column < Swarm::kSlope ||
           (column < Swarm::kExponent ? kSlope : kWide && column == Swarm::kExponent);
  }
};

/// One vector's worth of a swarm. Held by value, so that stores cannot be taken to change its pointer.
class Slot {
 public:
  Slot(const Swarm& swarm, std::size_t first) : data_(swarm.data() + first), stride_(swarm.stride()) {}

  [[nodiscard]] Slot at(std::size_t offset) const {
    Slot slot = *this;
    slot.data_ += offset;
    return slot;
  }

  [[nodiscard]] HWY_INLINE Real real(std::size_t column) const { return load(data_ + column * stride_); }
  [[nodiscard]] HWY_INLINE Vec2 complex(std::size_t column) const { return {real(column), real(column + 1)}; }
  [[nodiscard]] HWY_INLINE Mask living() const { return real(Swarm::kSample) >= splat(0); }

  HWY_INLINE void set(std::size_t column, Real value) const { store(value, data_ + column * stride_); }
  HWY_INLINE void set(std::size_t column, Vec2 value) const {
    set(column, value.re);
    set(column + 1, value.im);
  }

 private:
  double* data_;
  std::size_t stride_;
};

/// Marks the lanes past the end as gone, for loops that take `vectors` at a time.
HWY_INLINE void pad(Swarm& swarm, std::size_t vectors = 1) {
  for (std::size_t v = 0; v < vectors; ++v)
    Slot(swarm, swarm.size + v * kLanes).set(Swarm::kSample, splat(-1));
}

/// For each mask, the numbers of its lanes, four bits each.
constexpr auto kLanesOfMask = [] {
  std::array<std::uint32_t, 1U << kLanes> table{};
  for (std::size_t mask = 0; mask < table.size(); ++mask) {
    for (std::uint32_t lane = kLanes; lane-- > 0;) {
      if ((mask >> lane & 1) != 0) table[mask] = table[mask] << 4 | lane;
    }
  }
  return table;
}();

/// Copies the chosen lanes to the front of `to`. Highway 1.0's Compress would do, but GCC rebuilds its
/// table at every call, and the shuffle is the same for every column.
template <class C>
HWY_INLINE std::size_t copy_lanes(Slot from, Mask which, Slot to) {
  const hn::RebindToUnsigned<Tag> whole;
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(kTag, which, bits.data());
  const auto lanes = hn::Set(whole, kLanesOfMask[bits[0]]) >> hn::ShiftLeft<2>(hn::Iota(whole, 0));
  const auto shuffle = hn::IndicesFromVec(kTag, hn::And(lanes, hn::Set(whole, kLanes - 1)));
  HWY_UNROLL(19)
  for (std::size_t column = 0; column < Swarm::kColumns; ++column) {
    if (C::uses(column)) to.set(column, hn::TableLookupLanes(from.real(column), shuffle));
  }
  return hn::CountTrue(kTag, which);
}

HWY_INLINE void drop(Swarm& swarm, Slot slot, Mask which) {
  slot.set(Swarm::kSample, hn::IfThenElse(which, splat(-1), slot.real(Swarm::kSample)));
  swarm.departed += hn::CountTrue(kTag, which);
}

/// Drops those of the `candidates` that are in a cycle or past the limit.
HWY_INLINE void drop_finished(Swarm& swarm, Slot slot, Mask candidates, Mask cycling, Mask past_limit) {
  const Mask finished = hn::And(candidates, hn::Or(cycling, past_limit));
  if (!any(finished)) return;
  drop(swarm, slot, finished);
  swarm.undecided += hn::CountTrue(kTag, hn::AndNot(cycling, finished));
}

/// Moves some lanes of `slot`, which is part of `from`, to the end of `to`.
template <class C>
HWY_INLINE void move(Swarm& from, Slot slot, Mask which, Swarm& to) {
  if (!any(which)) return;
  to.size += copy_lanes<C>(slot, which, Slot(to, to.size));
  drop(from, slot, which);
}

template <class C>
HWY_INLINE void append(const Swarm& from, std::size_t begin, std::size_t end, Swarm& to) {
  const Slot source(from, begin);
  const Slot target(to, to.size);
  for (std::size_t i = 0; i < end - begin; i += kLanes) {
    HWY_UNROLL(19)
    for (std::size_t column = 0; column < Swarm::kColumns; ++column) {
      if (C::uses(column)) target.at(i).set(column, source.at(i).real(column));
    }
  }
  to.size += end - begin;
}

template <class C>
HWY_INLINE void move_all(Swarm& from, Swarm& to) {
  if (to.size == 0 && from.departed == 0) {
    std::swap(from, to);
    return;
  }
  pad(from);
  for (std::size_t i = 0; i < from.size; i += kLanes) {
    to.size += copy_lanes<C>(Slot(from, i), Slot(from, i).living(), Slot(to, to.size));
  }
  from.clear();
}

/// Squeezes out the samples that have left. The swarm must be padded.
template <class C>
void squeeze(Swarm& swarm) {
  const Slot all(swarm, 0);
  std::size_t kept = 0;
  for (std::size_t i = 0, size = swarm.size; i < size; i += kLanes) {
    kept += copy_lanes<C>(all.at(i), all.at(i).living(), all.at(kept));
  }
  swarm.size = kept;
  swarm.departed = 0;
}

/// Squeezes once more than one sample in `ratio` has left.
template <class C>
HWY_INLINE void compact(Swarm& swarm, std::size_t ratio) {
  if (swarm.living() == 0) swarm.clear();
  if (swarm.departed * ratio > swarm.size && swarm.departed >= kLanes) squeeze<C>(swarm);
}

/// Makes the samples from `begin` on relative to zero instead of to the point `z` at `index` of the orbit.
HWY_INLINE void rebase(Swarm& swarm, std::size_t begin, Complex z, std::uint64_t index) {
  for (std::size_t i = begin; i < swarm.size; i += kLanes) {
    const Slot slot(swarm, i);
    slot.set(Swarm::kD, add(slot.complex(Swarm::kD), splat(z)));
    slot.set(Swarm::kRebased, slot.real(Swarm::kRebased) + splat(static_cast<double>(index)));
  }
}

/// Whether `z` has come back to the value last seen, so closely that it can only go on repeating.
HWY_INLINE Mask has_returned(Slot slot, Vec2 z, double tolerance) {
  return sum_norm(sub(z, slot.complex(Swarm::kSeen))) <= sum_norm(z) * splat(tolerance);
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
