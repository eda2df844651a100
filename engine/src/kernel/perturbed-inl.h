// The perturbed core: from one waypoint of the reference to the next, with tests only at the waypoints.
#if defined(HADAL_KERNEL_PERTURBED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_PERTURBED_INL_H
#undef HADAL_KERNEL_PERTURBED_INL_H
#else
#define HADAL_KERNEL_PERTURBED_INL_H
#endif

#include <array>

#include "formula/mandelbrot-inl.h"
#include "kernel/sweep-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

template <bool kSlope>
class PerturbedStepper {
 public:
  using Used = Columns<kSlope, false>;
  static constexpr std::size_t kCompactRatio = 6;

  PerturbedStepper(const Course& course, Workspace& space)
      : course_(course), orbit_(course.reference->orbit), space_(space) {}

  std::uint64_t advance(std::size_t step, std::uint64_t index) {
    const auto start = orbit_.waypoints.begin() + static_cast<std::ptrdiff_t>(step);
    const Complex z = start->narrow();
    const std::size_t plain_begin = space_.plain.size;
    const std::size_t restarting_begin = space_.restarting.size;
    length_ = static_cast<std::size_t>(start->length());

    send_off(z);
    compact<Used>(space_.active, kCompactRatio);
    if (space_.active.size > 0) {
      twice_z_ = course_.reference->doubled_points(*start, index, recomputed_);
      const Complex end = std::next(start)->narrow();
      pad(space_.active, kInFlight);
      std::size_t first = 0;
      for (; first + 2 * kLanes < space_.active.size; first += kInFlight * kLanes) run<kInFlight>(first, end);
      if (first < space_.active.size) run<2>(first, end);
    }
    leave_reference(orbit_, space_.plain, plain_begin, z, index);
    rebase(space_.restarting, restarting_begin, z, index);
    return length_;
  }

  void restart(std::size_t begin, const WideComplex& z, std::uint64_t index) {
    rebase(space_.restarting, begin, z.narrow(), index);
  }

 private:
  static constexpr std::size_t kInFlight = kSlope ? 4 : 6;

  /// Moves the samples that are ready for the plain core, or must rebase, at the waypoint `z`.
  void send_off(Complex z) {
    Swarm& active = space_.active;
    const Real plain_from = splat(course_.tolerances.plain_from);
    const Slot all(active, 0);
    pad(active);
    for (std::size_t i = 0, size = active.size; i < size; i += kLanes) {
      const Slot slot = all.at(i);
      const Vec2 d = slot.complex(Swarm::kD);
      const Real d_size = sum_norm(d);
      const Mask free = d_size >= plain_from;
      const Mask rebasing = sum_norm(add(d, splat(z))) < d_size;
      const Mask leaving = hn::And(slot.living(), hn::Or(free, rebasing));
      if (!any(leaving)) continue;
      move<Used>(active, slot, hn::And(leaving, free), space_.plain);
      move<Used>(active, slot, hn::AndNot(free, leaving), space_.restarting);
    }
  }

  template <std::size_t kVectors>
  void run(std::size_t first, Complex end) {
    const Slot group(space_.active, first);
    const Real spacing = splat(course_.spacing.narrow());
    std::array<Vec2, kVectors> d, dc, slope;
    HWY_UNROLL(6)
    for (std::size_t v = 0; v < kVectors; ++v) {
      d[v] = group.at(v * kLanes).complex(Swarm::kD);
      dc[v] = group.at(v * kLanes).complex(Swarm::kDc);
      if constexpr (kSlope) slope[v] = group.at(v * kLanes).complex(Swarm::kSlope);
    }
    for (std::size_t i = 0; i < length_; ++i) {
      const Vec2 twice_z = splat(twice_z_[i]);
      HWY_UNROLL(6)
      for (std::size_t v = 0; v < kVectors; ++v) {
        if constexpr (kSlope) slope[v] = derivative_step(add(add(twice_z, d[v]), d[v]), slope[v], spacing);
        d[v] = perturbed_step(twice_z, d[v], dc[v]);
      }
    }
    const double runaway = orbit_.runaway;
    HWY_UNROLL(6)
    for (std::size_t v = 0; v < kVectors; ++v) {
      const Slot slot = group.at(v * kLanes);
      // The plain core replays an escape from the waypoint, too short a way for its rounding to matter.
      const Mask bounded = squared_norm(add(d[v], splat(end))) <= splat(runaway * runaway);
      move<Used>(space_.active, slot, hn::AndNot(bounded, slot.living()), space_.plain);
      slot.set(Swarm::kD, d[v]);
      if constexpr (kSlope) slot.set(Swarm::kSlope, slope[v]);
    }
  }

  const Course& course_;
  const Orbit& orbit_;
  Workspace& space_;
  Reference::Run recomputed_;
  const Complex* twice_z_ = nullptr;
  std::size_t length_ = 0;
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
