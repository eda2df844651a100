// The plain core: z^2 + c in double, in rounds of many steps with no test between them.
#if defined(HADAL_KERNEL_PLAIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_PLAIN_INL_H
#undef HADAL_KERNEL_PLAIN_INL_H
#else
#define HADAL_KERNEL_PLAIN_INL_H
#endif

#include <array>

#include "formula/mandelbrot-inl.h"
#include "kernel/swarm-inl.h"
#include "skip/course.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

struct PlainRules {
  double radius = 0;
  double spacing = 0;       // What each step adds to the slope.
  std::uint64_t worth = 1;  // The iterations that one step stands for.
};

/// Repeats, with a test at every step, the `steps` or fewer in which each sample of `swarm` escapes. That
/// leaves the first point past the radius in `kD`, and its iteration in `kRebased`.
template <class C>
void replay_escapes(const PlainRules& rules, Swarm& swarm, int steps) {
  constexpr std::size_t kInFlight = 3;
  const Real radius_squared = splat(rules.radius * rules.radius);
  const Real spacing = splat(rules.spacing);
  const Real worth = splat(static_cast<double>(rules.worth));
  pad(swarm, kInFlight);
  for (std::size_t first = 0; first < swarm.size; first += kInFlight * kLanes) {
    const Slot group(swarm, first);
    // `z` runs on unchecked, which keeps the tests off its chain of dependent operations.
    std::array<Vec2, kInFlight> z, slope, last_z, last_slope;
    std::array<Real, kInFlight> n;
    std::array<Mask, kInFlight> going;
    for (std::size_t v = 0; v < kInFlight; ++v) {
      const Slot slot = group.at(v * kLanes);
      last_z[v] = z[v] = slot.complex(Swarm::kD);
      last_slope[v] = slope[v] = C::kSlope ? slot.complex(Swarm::kSlope) : z[v];
      n[v] = slot.real(Swarm::kRebased);
      going[v] = slot.living();
    }
    for (int step = 0; step < steps; ++step) {
      HWY_UNROLL(3)
      for (std::size_t v = 0; v < kInFlight; ++v) {
        going[v] = hn::And(going[v], squared_norm(z[v]) <= radius_squared);
        if constexpr (C::kSlope) {
          slope[v] = derivative_step(add(z[v], z[v]), slope[v], spacing);
          last_slope[v] = choose(going[v], slope[v], last_slope[v]);
        }
        z[v] = plain_step(z[v], group.at(v * kLanes).complex(Swarm::kDc));
        last_z[v] = choose(going[v], z[v], last_z[v]);
        n[v] = hn::IfThenElse(going[v], n[v] + worth, n[v]);
      }
      if (!any(hn::Or(hn::Or(going[0], going[1]), going[2]))) break;
    }
    for (std::size_t v = 0; v < kInFlight; ++v) {
      const Slot slot = group.at(v * kLanes);
      slot.set(Swarm::kD, last_z[v]);
      if constexpr (C::kSlope) slot.set(Swarm::kSlope, last_slope[v]);
      slot.set(Swarm::kRebased, n[v]);
    }
  }
}

template <class C>
class PlainCore {
 public:
  /// `escaping` is scratch space.
  PlainCore(const Course& course, const PlainRules& rules, Swarm& swarm, Swarm& escaping)
      : course_(course), rules_(rules), swarm_(swarm), escaping_(escaping) {}

  /// Iterates every sample until it escapes, cycles or reaches the limit. `escaped(swarm)` gets a padded
  /// swarm of samples that have escaped, as `replay_escapes` leaves them.
  template <class Escaped>
  void run(const Escaped& escaped) {
    for (std::uint64_t next_note = 0, rounds = 1; swarm_.size > 0; ++rounds) {
      if (rounds % 64 == 0) course_.poll();
      pad(swarm_, kInFlight);
      noting_ = age_ >= next_note;
      std::size_t first = 0;
      for (; first + 2 * kLanes < swarm_.size; first += kInFlight * kLanes) run_round<kInFlight>(first);
      if (first < swarm_.size) run_round<2>(first);
      if (escaping_.size > 0) {
        rebase(escaping_, 0, {}, age_ * rules_.worth);
        replay_escapes<C>(rules_, escaping_, steps_);
        escaped(escaping_);
        escaping_.clear();
      }
      // The longer the round, the sooner idle lanes cost more than squeezing them out.
      compact<C>(swarm_, static_cast<std::size_t>(steps_ / 4));
      age_ += static_cast<std::uint64_t>(steps_);
      if (noting_) {
        next_note = age_ + age_ / 2;
        steps_ = round_length(age_);
      }
    }
  }

 private:
  // Enough independent vectors to cover the latency of the multiplications, and few enough for the registers.
  static constexpr std::size_t kInFlight = C::kSlope ? 4 : (kLanes == 8 ? 7 : 6);

  /// A round costs a few steps in tests, and each escape wastes about two rounds. The root of the age
  /// balances the two. Lengths with many divisors meet a cycle sooner.
  static int round_length(std::uint64_t age) {
    for (const int steps : {240, 120, 60, 36, 24}) {
      if (static_cast<std::uint64_t>(steps) * steps <= 10 * age) return steps;
    }
    return 12;
  }

  template <std::size_t kVectors>
  void run_round(std::size_t first) {
    const Slot group(swarm_, first);
    const Real spacing = splat(rules_.spacing);
    std::array<Vec2, kVectors> z, c, slope;
    HWY_UNROLL(7)
    for (std::size_t v = 0; v < kVectors; ++v) {
      z[v] = group.at(v * kLanes).complex(Swarm::kD);
      c[v] = group.at(v * kLanes).complex(Swarm::kDc);
      if constexpr (C::kSlope) slope[v] = group.at(v * kLanes).complex(Swarm::kSlope);
    }
    for (int step = steps_; step > 0; --step) {
      HWY_UNROLL(7)
      for (std::size_t v = 0; v < kVectors; ++v) {
        if constexpr (C::kSlope) slope[v] = derivative_step(add(z[v], z[v]), slope[v], spacing);
        z[v] = plain_step(z[v], c[v]);
      }
    }
    const Real radius_squared = splat(rules_.radius * rules_.radius);
    const double done = (static_cast<double>(age_) + steps_) * static_cast<double>(rules_.worth);
    const Real latest_start = splat(static_cast<double>(course_.limit) - done);
    HWY_UNROLL(7)
    for (std::size_t v = 0; v < kVectors; ++v) {
      const Slot slot = group.at(v * kLanes);
      const Mask living = slot.living();
      // The slot still holds the round's start, which is where an escape is replayed from.
      const Mask bounded = squared_norm(z[v]) <= radius_squared;
      move<C>(swarm_, slot, hn::AndNot(bounded, living), escaping_);
      drop_finished(swarm_, slot, hn::And(living, bounded), has_returned(slot, z[v], 0x1p-46),
                    slot.real(Swarm::kRebased) >= latest_start);
      slot.set(Swarm::kD, z[v]);
      if constexpr (C::kSlope) slot.set(Swarm::kSlope, slope[v]);
      if (noting_) slot.set(Swarm::kSeen, z[v]);
    }
  }

  const Course& course_;
  PlainRules rules_;
  Swarm& swarm_;
  Swarm& escaping_;
  std::uint64_t age_ = 0;  // Steps since the start.
  int steps_ = 12;
  bool noting_ = false;  // This round ends by noting z for the cycle test.
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
