// The plain core for any formula, and the last steps of an escape.
#if defined(HADAL_KERNEL_GENERAL_PLAIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_KERNEL_GENERAL_PLAIN_INL_H
#undef HADAL_KERNEL_GENERAL_PLAIN_INL_H
#else
#define HADAL_KERNEL_GENERAL_PLAIN_INL_H
#endif

#include <bit>
#include <numbers>

#include "kernel/escape-inl.h"
#include "kernel/general_step-inl.h"
#include "kernel/general_watch-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// The formula itself, with no reference.
template <class R>
class PlainStep {
 public:
  explicit PlainStep(const GeneralCourse& course)
      : step_(course.reference->tracks.shape),
        offsets_(course, course.spacing),
        radius_squared_(course.escape_radius * course.escape_radius) {
    step_.load({}, course.reference->tracks.plain_terms.begin());
  }

  HWY_INLINE Pair<R> operator()(const Pair<R>& z, Slot slot) const { return step_(z, offsets_(slot)); }

  [[nodiscard]] HWY_INLINE Mask is_within_radius(const Pair<R>& z) const {
    return squared_norm(narrowed(z)) <= splat(radius_squared_);
  }

 private:
  GeneralStep<R> step_;
  Offsets<R> offsets_;
  double radius_squared_;
};

/// Iterates `space.plain` until each sample is inside, or moves it to `space.leaving` one step before it runs
/// away.
template <class R>
void run_general_plain(const GeneralCourse& course, const Watch& watch, Workspace& space) {
  using S = State<R>;
  const PlainStep<R> step(course);
  const Pair<Broad> to_critical = constant<Broad>(WideComplex(-course.reference->tracks.critical_point));
  Swarm& swarm = space.plain;
  for (std::uint64_t age = 0; swarm.size > 0; ++age) {
    if (age % 64 == 0) course.poll();
    const std::size_t leaving_begin = space.leaving.size;
    const Real steps_done = splat(static_cast<double>(age));
    pad(swarm);
    for (std::size_t i = 0; i < swarm.size; i += kLanes) {
      const Slot slot(swarm, i);
      const Pair<R> z = S::get(slot);
      const Real n = slot.real(Swarm::kRebased) + steps_done;
      const Pair<R> next = step(z, slot);
      const Mask bounded = hn::And(step.is_within_radius(z), step.is_within_radius(next));
      if (watch.is_on()) {
        const Pair<Broad> point = broadened(value_of(z));
        watch.see(swarm, slot, n, point, point + to_critical);
        watch.abandon(swarm, slot, hn::AndNot(bounded, slot.living()));
      }
      move<S>(swarm, slot, hn::AndNot(bounded, slot.living()), space.leaving);
      S::set(slot, next);
      watch.settle(swarm, slot, n + splat(1), std::has_single_bit(age + 1), 0x1p-48);
    }
    rebase(space.leaving, leaving_begin, {}, age);
    compact<S>(swarm, 8);
  }
}

/// Writes the values of the samples of `slot`, whose first point past the radius is `z`.
template <class R>
void record_general(const GeneralCourse& course, Slot slot, const Pair<R>& z, Field& field) {
  const Real n = slot.real(Swarm::kRebased);
  // Exactly at a pole z has no value. It counts as larger than any that a neighbor could have.
  const Broad squared = value_of(z.re) * value_of(z.re) + value_of(z.im) * value_of(z.im);
  const Mask finite = squared.m < splat(4);
  const Real log2_size =
      hn::IfThenElse(finite, hn::Log2(kTag, squared.m) + squared.e, splat(1e9)) * splat(0.5);
  const Real smooth =
      n + splat(1) - hn::Log2(kTag, log2_size) * splat(1 / std::log2(course.reference->tracks.degree));
  const Broad unit = reciprocal(size_of(z));
  const Vec2 direction =
      choose(finite, {narrowed(value_of(z.re) * unit), narrowed(value_of(z.im) * unit)}, splat(Complex(1)));
  Vec2 distance = splat(Complex());
  if constexpr (State<R>::kDual) {
    // The gradient of ln |z|. Its conjugate is what slope / z is for an analytic formula.
    const Broad inverse = reciprocal(squared);
    const Vec2 gradient{narrowed((z.re.value * z.re.by_x + z.im.value * z.im.by_x) * inverse),
                        hn::Neg(narrowed((z.re.value * z.re.by_y + z.im.value * z.im.by_y) * inverse))};
    distance = distance_vector(splat(Complex(1)), log2_size * splat(std::numbers::ln2), gradient);
  }
  write_escapes(course.limit, slot, {n, smooth, direction, distance}, field);
}

/// Takes the samples of `swarm` past the escape radius. A high power of a large z needs wide exponents.
template <class R>
void finish_general(const GeneralCourse& course, Swarm& swarm, Field& field) {
  using S = State<R>;
  const PlainStep<R> step(course);
  pad(swarm);
  for (std::size_t i = 0; i < swarm.size; i += kLanes) {
    const Slot slot(swarm, i);
    Pair<R> z = S::get(slot);
    Mask going = slot.living();
    for (;; course.poll()) {
      const Real n = slot.real(Swarm::kRebased);
      going =
          hn::And(going, hn::And(step.is_within_radius(z), n <= splat(static_cast<double>(course.limit))));
      if (!any(going)) break;
      const Pair<R> next = step(z, slot);
      z = {choose(going, next.re, z.re), choose(going, next.im, z.im)};
      slot.set(Swarm::kRebased, hn::IfThenElse(going, n + splat(1), n));
    }
    record_general(course, slot, z, field);
  }
  swarm.clear();
}

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
