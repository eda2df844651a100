// Moves the samples of any formula along their tracks. As for z^2 + c, all those at one step take it
// together. A sample that rebases, drops a stage or outgrows wide exponents waits for the next round.
#if defined(HADAL_KERNEL_GENERAL_SWEEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_GENERAL_SWEEP_INL_H
#undef HADAL_KERNEL_GENERAL_SWEEP_INL_H
#else
#define HADAL_KERNEL_GENERAL_SWEEP_INL_H
#endif

#include <algorithm>

#include "kernel/general_step-inl.h"
#include "kernel/general_watch-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// From this exponent on, d survives the formula's highest power in a double.
inline std::int64_t narrow_from_exponent(const StepShape& shape) {
  return kWideBelowExponent / (shape.numerator[0] - 1);
}

template <class B>
struct MatrixLanes {
  explicit MatrixLanes(const WideMatrix& m)
      : xx(B::of(m.xx)), xy(B::of(m.xy)), yx(B::of(m.yx)), yy(B::of(m.yy)) {}

  template <class R>
  HWY_INLINE Pair<R> operator()(const Pair<R>& v) const {
    return {v.re * xx + v.im * xy, v.re * yx + v.im * yy};
  }

  B xx, xy, yx, yy;
};

/// For samples of kind R. `Plain` is the same kind without wide exponents.
template <class R, class Plain>
class GeneralSweep {
 public:
  GeneralSweep(const GeneralCourse& course, const Watch& watch, Workspace& space)
      : course_(course),
        reference_(*course.reference),
        watch_(watch),
        space_(space),
        next_(S::kWide ? space.finer_wide : space.finer),
        step_(reference_.tracks.shape),
        offsets_(course, course.julia ? WideReal() : course.spacing) {}

  /// Empties `queue`. With `noting`, samples that rebase are noted for the cycle test.
  void run(Queue& queue, bool noting) {
    noting_ = noting;
    queue.sort();
    Swarm& active = space_.active;
    for (auto party = queue.parties.begin(); party != queue.parties.end();) {
      place_ = party->place;
      do {
        for (; party != queue.parties.end() && party->place == place_; ++party) {
          append<S>(queue.swarm, party->begin, party->end, active);
        }
        if (++steps_ % 64 == 0) course_.poll();
        advance();
        compact<S>(active, 4);
      } while (active.size > 0);
    }
    queue.reset(0);
  }

 private:
  using S = State<R>;
  using B = typename R::Base;

  void advance() {
    const Track& track = reference_.tracks.tracks[place_.track];
    const TrackPoint& point = track.points[place_.index];
    const Pair<B> z = constant<B>(point.x, point.y);
    Swarm& free = S::kWide ? space_.leaving : space_.plain;
    const std::size_t free_begin = free.size;
    const std::uint64_t index = place_.index;
    if (index == track.length()) {
      move_all<S>(space_.active, track.end == Orbit::End::escape ? free : space_.restarting);
    } else {
      take_step(track, point, z);
    }
    S::shift(free, free_begin, z, index);
    restart(point, index);
  }

  void take_step(const Track& track, const TrackPoint& point, const Pair<B>& reference) {
    const TrackStep* linear =
        place_.stage == 0
            ? nullptr
            : &reference_.stages[place_.track][static_cast<std::size_t>(place_.stage - 1)][place_.step];
    const TrackStep step = linear == nullptr ? TrackStep() : *linear;
    const MatrixLanes<B> a(step.a);
    const MatrixLanes<B> b(step.b);
    const B error_per_w = B::of(step.error_per_w);
    const B error_per_dc = B::of(step.error_per_dc);
    const Real tolerance = splat(step.usable ? reference_.tolerance : -1);
    const Pair<B> gap = constant<B>(point.gap);
    const Real index = splat(static_cast<double>(place_.index));
    step_.load(point, track.terms.begin() +
                          static_cast<std::ptrdiff_t>(place_.index * reference_.tracks.shape.terms));

    Swarm& active = space_.active;
    pad(active);
    for (std::size_t i = 0; i < active.size; i += kLanes) {
      const Slot slot(active, i);
      const Pair<R> d = S::get(slot);
      const Real n = slot.real(Swarm::kRebased) + index;
      send_off(slot, value_of(d), reference, gap);
      const Pair<R> dc = offsets_(slot);
      const Pair<R> w = step_(d, dc);
      if (linear != nullptr) {
        Mask holds = narrowed(size_of(w) * error_per_w + size_of(dc) * error_per_dc) <= tolerance;
        if (watch_.is_on())
          holds = hn::AndNot(watch_.must_see(slot, n + splat(static_cast<double>(step.length))), holds);
        move<S>(active, slot, hn::AndNot(holds, slot.living()), next_.swarm);
      }
      // Last, so that a sample is seen once at each point: here only if it stays.
      if (watch_.is_on())
        watch_.see(active, slot, n, broadened(value_of(d) + reference), broadened(value_of(d) + gap));
      S::set(slot, linear == nullptr ? w : a(w) + b(dc));
    }
    next_.close_party({place_.track, place_.stage - 1, step.first_part, place_.index});
    if constexpr (S::kWide) {
      convert<R, Plain>(space_.grown, 0);
      append<State<Plain>>(space_.grown, 0, space_.grown.size, space_.finer.swarm);
      space_.finer.close_party(place_);
      space_.grown.clear();
    }
    ++place_.step;
    place_.index += linear == nullptr ? 1 : step.length;
  }

  /// Moves the samples that must rebase, or are ready for a simpler kind of number.
  HWY_INLINE void send_off(Slot slot, const Pair<B>& d, const Pair<B>& reference, const Pair<B>& gap) {
    Swarm& active = space_.active;
    const B size = size_of(d);
    if constexpr (S::kWide) {
      const Mask grown = size.e >= splat_exponent(narrow_from_exponent(reference_.tracks.shape));
      move<S>(active, slot, hn::And(slot.living(), grown), space_.grown);
    } else {
      const double radius = course_.escape_radius;
      const Mask bound = hn::And(size.m < splat(reference_.tracks.scale / 64),
                                 squared_norm(narrowed(d + reference)) <= splat(radius * radius));
      move<S>(active, slot, hn::AndNot(bound, slot.living()), space_.plain);
    }
    move<S>(active, slot, hn::And(slot.living(), is_negative(size_of(d + gap) + -size)), space_.restarting);
  }

  /// Sends the samples that rebased at `point` to the start of the nearest critical point's track.
  void restart(const TrackPoint& point, std::uint64_t index) {
    Swarm& swarm = space_.restarting;
    if (swarm.size == 0) return;
    S::shift(swarm, 0, constant<B>(point.gap), index);
    pad(swarm);
    for (std::size_t i = 0; i < swarm.size; i += kLanes) {
      const Slot slot(swarm, i);
      watch_.settle(swarm, slot, slot.real(Swarm::kRebased), noting_, 0x1p-40);
    }
    squeeze<S>(swarm);
    append<S>(swarm, 0, swarm.size, next_.swarm);
    swarm.clear();
    // A fold can stop a sample once and not again, so it tries the next coarser stage each time.
    const auto top = static_cast<int>(reference_.stages[point.nearest].size());
    next_.close_party(
        {point.nearest, point.nearest == place_.track ? std::min(place_.stage + 1, top) : top, 0, 0});
  }

  const GeneralCourse& course_;
  const TrackStages& reference_;
  const Watch& watch_;
  Workspace& space_;
  Queue& next_;
  GeneralStep<R> step_;
  Offsets<R> offsets_;
  Place place_;
  std::uint64_t steps_ = 0;
  bool noting_ = false;
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
