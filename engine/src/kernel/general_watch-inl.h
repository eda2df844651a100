// What the kernel for any formula does with the samples that it sees: nothing much in the first run, and
// in a second run the trap or the interior channel.
#if defined(HADAL_KERNEL_GENERAL_WATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_GENERAL_WATCH_INL_H
#undef HADAL_KERNEL_GENERAL_WATCH_INL_H
#else
#define HADAL_KERNEL_GENERAL_WATCH_INL_H
#endif

#include <array>
#include <numbers>

#include "kernel/general_state-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

class Watch {
 public:
  enum class Mode { nothing, trap, period, last_point };

  Watch(Mode mode, const GeneralCourse& course, const Channels& channels, Field& field)
      : mode_(mode),
        limit_(static_cast<double>(course.limit)),
        trap_(channels.trap.value_or(Trap())),
        field_(field) {}

  [[nodiscard]] bool is_on() const { return mode_ != Mode::nothing; }

  /// Readies the slot of the samples from `first` on. Returns those that this run is for.
  Mask begin(Slot slot, std::size_t first) const {
    if (!is_on()) return slot.living();
    std::array<double, kLanes> ends{};
    for (std::size_t lane = 0; lane < kLanes && first + lane < field_.smooth.size(); ++lane) {
      const bool escaped = std::isfinite(field_.smooth[first + lane]);
      if (escaped == (mode_ == Mode::trap)) ends[lane] = escaped ? field_.count[first + lane] : limit_ + 1;
    }
    const Real stop = load(ends.data()) - splat(1);
    const Real window = splat(static_cast<double>(trap_.window) - 1);
    slot.set(kFrom, mode_ == Mode::trap ? hn::Max(stop - window, splat(1)) : stop + splat(1));
    slot.set(kStop, stop);
    slot.set(kBest, splat(1e30));
    slot.set(kMark, splat(0));
    slot.set(kPeriod, splat(0));
    return stop >= splat(1);
  }

  /// The samples that may not skip to iteration `n`.
  [[nodiscard]] HWY_INLINE Mask must_see(Slot slot, Real n) const {
    return n > slot.real(mode_ == Mode::trap ? kFrom : kStop);
  }

  /// Looks at the point `z` of iteration `n`, which is `gap` from a critical point. Drops the samples that
  /// are done.
  HWY_NOINLINE void see(Swarm& swarm, Slot slot, Real n, const Pair<Broad>& z, const Pair<Broad>& gap) const {
    const Mask watching = n >= slot.real(kFrom);
    const Mask done = hn::And(slot.living(), n >= slot.real(kStop));
    if (!any(hn::Or(hn::And(watching, slot.living()), done))) return;
    const Real best = slot.real(kBest);
    if (mode_ == Mode::trap) {
      slot.set(kBest, hn::IfThenElse(watching, hn::Min(best, trap_distance(narrowed(z))), best));
      finish(swarm, slot, done, slot.real(kBest), field_.trap);
    } else if (mode_ == Mode::last_point) {
      finish(swarm, slot, done, hn::Neg(log2_squared(z)), field_.interior);
    } else {
      // Over two rounds of the cycle, the period is the time between its closest approaches.
      const Real nearness = log2_squared(gap);
      const Mask closer = hn::And(watching, nearness < best - splat(1e-5));
      const Mask again =
          hn::And(hn::And(watching, nearness < best + splat(1e-5)), slot.real(kPeriod) == splat(0));
      slot.set(kPeriod,
               hn::IfThenZeroElse(closer, hn::IfThenElse(again, n - slot.real(kMark), slot.real(kPeriod))));
      slot.set(kMark, hn::IfThenElse(closer, n, slot.real(kMark)));
      slot.set(kBest, hn::IfThenElse(closer, nearness, best));
      finish(swarm, slot, done, slot.real(kPeriod), field_.interior);
    }
  }

  /// Brent's cycle test on the mantissas of d at iteration `n`, and the test of the limit.
  HWY_INLINE void settle(Swarm& swarm, Slot slot, Real n, bool noting, double tolerance) const {
    const Vec2 z = slot.complex(Swarm::kD);
    const Mask cycling = has_returned(slot, z, tolerance);
    if (noting) slot.set(Swarm::kSeen, z);
    if (!is_on()) {
      drop_finished(swarm, slot, slot.living(), cycling, n > splat(limit_));
    } else if (mode_ != Mode::trap) {
      shorten(slot, n, cycling, noting);
    }
  }

  /// Drops samples that escaped in this run though they did not in the first, or did so sooner.
  void abandon(Swarm& swarm, Slot slot, Mask escaped) const {
    if (mode_ == Mode::trap) finish(swarm, slot, escaped, slot.real(kBest), field_.trap);
    drop(swarm, slot, hn::And(escaped, slot.living()));
  }

 private:
  enum Column : std::size_t { kFrom = Swarm::kSlope, kStop, kBest, kMark, kPeriod };

  /// A sample in a cycle needs only two more rounds of it, or the part of one that the limit leaves.
  void shorten(Slot slot, Real n, Mask cycling, bool noting) const {
    const Mask searching = slot.real(kFrom) > splat(limit_);
    const Real lag = n - slot.real(kMark);
    const Mask found = hn::And(hn::And(cycling, searching), lag > splat(0));
    const Real left = hn::Max(splat(limit_) - n, splat(0));
    const Real more = mode_ == Mode::period ? lag + lag : hn::NegMulAdd(hn::Floor(left / lag), lag, left);
    slot.set(kStop, hn::IfThenElse(found, n + more, slot.real(kStop)));
    slot.set(kFrom, hn::IfThenElse(found, hn::Min(n, splat(limit_)), slot.real(kFrom)));
    if (noting) slot.set(kMark, hn::IfThenElse(searching, n, slot.real(kMark)));
  }

  static Real log2_squared(const Pair<Broad>& z) {
    const Broad squared = z.re * z.re + z.im * z.im;
    return hn::Max(hn::Log2(kTag, hn::Max(squared.m, splat(1))) + squared.e, splat(-1e7));
  }

  [[nodiscard]] Real trap_distance(Vec2 z) const {
    if (trap_.shape != Trap::Shape::circle)
      return hn::Abs(trap_.shape == Trap::Shape::real_part ? z.re : z.im);
    return hn::Abs(hn::Sqrt(squared_norm(sub(z, splat(trap_.center)))) - splat(trap_.radius));
  }

  static void finish(Swarm& swarm, Slot slot, Mask done, Real values, std::vector<float>& channel) {
    if (!any(done)) return;
    std::array<double, kLanes> samples{};
    std::array<double, kLanes> results{};
    store(hn::IfThenElse(done, slot.real(Swarm::kSample), splat(-1)), samples.data());
    store(values, results.data());
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      if (samples[lane] >= 0)
        channel[static_cast<std::size_t>(samples[lane])] = static_cast<float>(results[lane]);
    }
    drop(swarm, slot, done);
  }

  Mode mode_;
  double limit_;
  Trap trap_;
  Field& field_;
};

HWY_INLINE Pair<Broad> broadened(const Pair<Broad>& z) {
  return z;
}

HWY_INLINE Pair<Broad> broadened(const Pair<Narrow>& z) {
  return {Broad::of(z.re.m), Broad::of(z.im.m)};
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
