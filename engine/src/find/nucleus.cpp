#include "find/nucleus.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "find/precise.h"

namespace hadal {
namespace {

constexpr int kMostSteps = 64;
// The nucleus is found to this many bits beyond the minibrot's size, so that a zoom can go on into it.
constexpr std::int64_t kBitsPastSize = 100;
// For the rounding errors of a whole period.
constexpr std::int64_t kGuardBits = 64;

/// Works in place: `number`'s operators allocate, which costs more than a short product does.
struct Point {
  explicit Point(std::int64_t bits) : re(precise(WideReal(), bits)), im(re) {}
  Point(const DecimalPoint& point, std::int64_t bits)
      : re(precise(point.re, bits)), im(precise(point.im, bits)) {}

  [[nodiscard]] WideComplex wide() const { return wide_of(re, im); }

  void multiply(const Point& by, Point& scratch) {
    eval_multiply(scratch.re.backend(), re.backend(), by.im.backend());
    eval_multiply(scratch.im.backend(), im.backend(), by.im.backend());
    eval_multiply(re.backend(), by.re.backend());
    eval_multiply(im.backend(), by.re.backend());
    eval_subtract(re.backend(), scratch.im.backend());
    eval_add(im.backend(), scratch.re.backend());
  }

  void square(Point& scratch) {
    eval_add(scratch.re.backend(), re.backend(), im.backend());
    eval_subtract(scratch.im.backend(), re.backend(), im.backend());
    eval_multiply(im.backend(), re.backend());
    eval_ldexp(im.backend(), im.backend(), 1);
    eval_multiply(re.backend(), scratch.re.backend(), scratch.im.backend());
  }

  Precise re;
  Precise im;
};

class CriticalOrbit {
 public:
  CriticalOrbit(Point c, int power, std::int64_t bits, std::int64_t slope_bits)
      : power_(power),
        c_(std::move(c)),
        z_(bits),
        factor_(bits),
        scratch_(bits),
        slope_(slope_bits),
        slope_scratch_(slope_bits) {}

  [[nodiscard]] const Point& z() const { return z_; }
  /// dz/dc, if every step has kept it.
  [[nodiscard]] const Point& slope() const { return slope_; }

  void step(bool with_slope) {
    if (power_ > 2) factor_ = z_;
    for (int i = 2; i < power_; ++i) {
      if (i == 2) {
        factor_.square(scratch_);
      } else {
        factor_.multiply(z_, scratch_);
      }
    }
    if (with_slope) {
      slope_.multiply(power_ > 2 ? factor_ : z_, slope_scratch_);
      eval_multiply(slope_.re.backend(), long{power_});
      eval_multiply(slope_.im.backend(), long{power_});
      eval_add(slope_.re.backend(), 1L);
    }
    if (power_ > 2) {
      z_.multiply(factor_, scratch_);
    } else {
      z_.square(scratch_);
    }
    eval_add(z_.re.backend(), c_.re.backend());
    eval_add(z_.im.backend(), c_.im.backend());
  }

 private:
  int power_;
  Point c_;
  Point z_;
  Point factor_;  // z^(power - 1)
  Point scratch_;
  Point slope_;
  Point slope_scratch_;
};

/// a / b
Point quotient(Point a, Point b, std::int64_t bits) {
  Point scratch(bits);
  eval_multiply(scratch.re.backend(), b.re.backend(), b.re.backend());
  eval_multiply(scratch.im.backend(), b.im.backend(), b.im.backend());
  Precise norm = scratch.re;
  eval_add(norm.backend(), scratch.im.backend());
  b.im.backend().negate();
  a.multiply(b, scratch);
  eval_divide(a.re.backend(), norm.backend());
  eval_divide(a.im.backend(), norm.backend());
  return a;
}

WideComplex root(const WideComplex& z, int degree) {
  const WideReal size = wide_exp2(log2(magnitude(z)) / degree);
  return WideComplex(std::polar(size.mantissa(), std::arg(z.mantissa()) / degree), size.exponent());
}

struct NewtonStep {
  Point excess;  // What to subtract from c.
  WideComplex scale;
  std::uint64_t period;  // Less than was asked for if c is a nucleus already at a divisor.
};

std::int64_t pixel_bits(const Frame& frame) {
  return fraction_bits(frame.finest());
}

/// Empty if the orbit escapes, or has no slope.
std::optional<NewtonStep> newton_step(const Frame& frame, const Point& c, std::uint64_t period, int power,
                                      std::int64_t bits, const std::function<void(double)>& on_progress) {
  // The slope decides only the bits that this step gains.
  CriticalOrbit orbit(c, power, bits, (bits - pixel_bits(frame)) / 2 + kGuardBits);
  WideComplex multiplier(1);  // dz_n/dz_1
  const std::uint64_t interval = report_interval(bits);
  for (std::uint64_t n = 1;; ++n) {
    if (n % interval == 1) on_progress(static_cast<double>(n) / static_cast<double>(period));
    orbit.step(true);
    const WideComplex z = orbit.z().wide();
    if (z.exponent() > 20) return std::nullopt;
    if (period % n == 0) {
      const WideComplex slope = orbit.slope().wide();
      if (slope.mantissa() == 0.0) return std::nullopt;
      // One period takes z to multiplier * z^power + slope * dc: the whole set's formula, in other units.
      const WideComplex scale = inverse(root(multiplier, power - 1) * slope);
      const std::int64_t near = std::min(scale.exponent() - 8, frame.inner_radius().exponent());
      if (n == period || (z * inverse(slope)).exponent() < near) {
        return NewtonStep{quotient(orbit.z(), orbit.slope(), bits), scale, n};
      }
    }
    multiplier = multiplier * WideComplex(power);
    for (int i = 1; i < power; ++i) multiplier = multiplier * z;
  }
}

}  // namespace

std::function<WideComplex()> critical_orbit(const DecimalPoint& c, int power, std::int64_t bits) {
  return [orbit = CriticalOrbit(Point(c, bits), power, bits, kGuardBits)]() mutable {
    orbit.step(false);
    return orbit.z().wide();
  };
}

std::uint64_t report_interval(std::int64_t bits) {
  return static_cast<std::uint64_t>(2 + (std::int64_t{1} << 19) / bits);
}

std::optional<Minibrot> find_nucleus(const Frame& frame, Complex guess, std::uint64_t period, int power,
                                     const Job& job) {
  const std::int64_t view_bits = fraction_bits(frame.inner_radius());
  const std::int64_t least_bits = pixel_bits(frame) + kGuardBits;
  std::int64_t bits = least_bits;
  Point c(frame.point(guess), bits);
  double done = 0;
  for (int round = 0; round < kMostSteps; ++round) {
    const auto step = newton_step(frame, c, period, power, bits, [&](double part) {
      job.progress("newton", done + (1 - done) * part / 64);
    });
    if (!step) return std::nullopt;
    period = step->period;
    eval_subtract(c.re.backend(), step->excess.re.backend());
    eval_subtract(c.im.backend(), step->excess.im.backend());
    const WideComplex excess = step->excess.wide();
    guess -= frame.pixels(excess);
    if (!frame.holds(guess, 2)) return std::nullopt;

    const std::int64_t right_bits = std::min(-excess.exponent(), bits);
    const std::int64_t wanted = std::max(-step->scale.exponent(), pixel_bits(frame)) + kBitsPastSize;
    if (right_bits >= wanted && bits >= wanted + kGuardBits / 2) {
      if (!frame.holds(guess)) return std::nullopt;
      return Minibrot{{coordinate_text(c.re, wanted), coordinate_text(c.im, wanted)}, period, step->scale};
    }
    // This step doubled the bits that are right within the view, and the next will double them again.
    const std::int64_t gained = std::max<std::int64_t>(right_bits - view_bits, 0);
    bits = std::min(least_bits + 4 * gained, wanted + kGuardBits);
    round_to(c.re, bits);
    round_to(c.im, bits);
    done = std::clamp(
        std::log2(static_cast<double>(gained + 1)) / std::log2(static_cast<double>(2 * (wanted - view_bits))),
        done, 1.0);
  }
  return std::nullopt;
}

}  // namespace hadal
