// Sixteen points on the circle round a tile, iterated in step and rebased together.
#if defined(HADAL_SKIP_PROBES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HADAL_SKIP_PROBES_INL_H
#undef HADAL_SKIP_PROBES_INL_H
#else
#define HADAL_SKIP_PROBES_INL_H
#endif

#include "formula/mandelbrot-inl.h"
#include "skip/ring-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hadal::HWY_NAMESPACE {

/// Values on a ring that share an exponent. The largest is near 1, unless all are zero.
struct WideRing {
  WideRing(const Ring& values, std::int64_t scale_exponent) : size(largest_norm(values), scale_exponent) {
    const Real factor = splat(pow2(scale_exponent - size.exponent()));
    for (std::size_t v = 0; v < kRingVectors; ++v) mantissa[v] = scale(values[v], factor);
  }

  [[nodiscard]] std::int64_t exponent() const { return size.exponent(); }

  [[nodiscard]] Ring in_units(std::int64_t unit_exponent) const {
    Ring values;
    const Real factor = splat(pow2(exponent() - unit_exponent));
    for (std::size_t v = 0; v < kRingVectors; ++v) values[v] = scale(mantissa[v], factor);
    return values;
  }

  [[nodiscard]] WideRing plus(const WideComplex& z) const {
    const std::int64_t common = std::max(exponent(), z.exponent());
    Ring sum = in_units(common);
    for (Vec2& value : sum) value = add(value, splat(z.in_units(common)));
    return {sum, common};
  }

  Ring mantissa;
  WideReal size;  // The largest sum norm.
};

/// The offsets d of the probes, and their place on the reference.
class Probes {
 public:
  Probes(const Course& course, const Series& parent, const Disc& disc)
      : dc_(parameter_offsets(course, disc)), narrow_dc_(dc_.in_units(0)), d_(values_of(parent, disc)) {}

  [[nodiscard]] const WideRing& d() const { return d_; }
  void set_d(const WideRing& d) { d_ = d; }

  /// The relative error that `step` would make, at most.
  [[nodiscard]] double error_of(const LinearStep& step) const {
    const WideReal w = d_.size * (magnitude(step.z).times_pow2(1) + d_.size);
    return (w * step.error_per_w).narrow() + (dc_.size * step.error_per_dc).narrow();
  }

  void take(const LinearStep& step) {
    const std::int64_t sum_exponent = std::max(d_.exponent(), step.z.exponent());
    const std::int64_t w_exponent = d_.exponent() + sum_exponent;
    const std::int64_t exponent =
        std::max(step.a.exponent() + w_exponent, step.b.exponent() + dc_.exponent());
    const Vec2 twice_z = splat(step.z.in_units(sum_exponent - 1));
    const Real d_factor = splat(pow2(d_.exponent() - sum_exponent));
    const Vec2 a = splat(step.a.in_units(exponent - w_exponent));
    const Vec2 b = splat(step.b.in_units(exponent - dc_.exponent()));
    Ring next;
    for (std::size_t v = 0; v < kRingVectors; ++v) {
      const Vec2 w = mul(d_.mantissa[v], scale_add(d_.mantissa[v], d_factor, twice_z));
      next[v] = mul_add(a, w, mul(b, dc_.mantissa[v]));
    }
    d_ = WideRing(next, exponent);
  }

  /// Iterates to the next waypoint. Returns false if a probe ran away, which leaves `d` as it was.
  bool take(const Orbit& orbit, const Waypoint& start) {
    Ring d = d_.in_units(0);
    Complex z = start.narrow();
    for (int i = 0; i < start.length(); ++i) {
      const Vec2 twice_z = splat(2.0 * z);
      for (std::size_t v = 0; v < kRingVectors; ++v) d[v] = perturbed_step(twice_z, d[v], narrow_dc_[v]);
      z = orbit.after(z);
    }
    for (const Vec2& value : d) {
      if (!hn::AllTrue(kTag, sum_norm(value) < splat(1e100))) return false;
    }
    d_ = WideRing(d, 0);
    return true;
  }

 private:
  static Vec2 offsets(const Disc& disc, std::size_t v) {
    return scale_add(ring_points(v), splat(disc.radius), splat(disc.center));
  }

  static WideRing parameter_offsets(const Course& course, const Disc& disc) {
    Ring dc;
    for (std::size_t v = 0; v < kRingVectors; ++v) {
      dc[v] = scale(offsets(disc, v), splat(course.spacing.mantissa()));
    }
    return WideRing(dc, course.spacing.exponent()).plus(WideComplex(course.origin));
  }

  static WideRing values_of(const Series& series, const Disc& disc) {
    Ring d;
    for (std::size_t v = 0; v < kRingVectors; ++v) {
      d[v] = evaluate(series, Series::kTerms, position_in(series, offsets(disc, v)));
    }
    return {d, series.exponent};
  }

  WideRing dc_;
  Ring narrow_dc_;
  WideRing d_;
};

}  // namespace hadal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
