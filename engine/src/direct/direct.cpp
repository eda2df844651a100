#include "direct/direct.h"

#include <bit>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <deque>
#include <limits>
#include <numbers>
#include <optional>
#include <string>
#include <utility>

#include "direct/arithmetic.h"
#include "direct/direct_orbit.h"
#include "formula/critical_points.h"
#include "scene/dynamics.h"

namespace hadal {
namespace {

constexpr std::int64_t kDirectGuardBits = 96;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

Scaled pixel_width(const Scene& scene) {
  // Its exponent is an int, which holds any zoom.
  using Float = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<30>>;
  const Decimal zoom = parse_decimal(scene.view.zoom);
  const Float rounded_zoom("0." + zoom.digits.substr(0, 30) + "e" + std::to_string(zoom.exponent + 1));
  int exponent = 0;
  const Float fraction = frexp(4 / (rounded_zoom * scene.height), &exponent);
  return {fraction.convert_to<double>(), exponent};
}

/// Turning the picture one way turns its offsets the other. Quarter turns are exact.
std::complex<double> inverse_turn(double degrees) {
  int quarters = 0;
  const double rest = std::remquo(degrees, 90.0, &quarters);
  std::complex<double> turn = std::polar(1.0, -rest * (std::numbers::pi / 180));
  for (quarters &= 3; quarters > 0; --quarters) turn = {turn.imag(), -turn.real()};
  return turn;
}

/// The least distance from a trap among the latest points of an orbit.
class TrapWindow {
 public:
  explicit TrapWindow(const Trap& trap) : trap_(trap) {}

  void add(std::uint64_t n, std::complex<double> z) {
    const double distance = trap_.shape == Trap::Shape::circle
                                ? std::abs(std::abs(z - trap_.center) - trap_.radius)
                                : std::abs(trap_.shape == Trap::Shape::real_part ? z.real() : z.imag());
    while (!rising_.empty() && rising_.back().second >= distance) rising_.pop_back();
    rising_.emplace_back(n, distance);
    if (n - rising_.front().first >= trap_.window) rising_.pop_front();
  }

  [[nodiscard]] double least() const { return rising_.empty() ? 1e30 : rising_.front().second; }

 private:
  Trap trap_;
  std::deque<std::pair<std::uint64_t, double>> rising_;
};

template <class Math>
class PointIterator {
 public:
  PointIterator(const Scene& scene, const Channels& channels, std::function<void()> poll)
      : poll_(std::move(poll)),
        dynamics_(make_dynamics(scene)),
        channels_(channels),
        bits_(direct_precision_bits(scene)),
        math_(bits_),
        c_(parsed(dynamics_.c)),
        start_(dynamics_.start ? parsed(*dynamics_.start) : critical_point()),
        pixel_width_(pixel_width(scene)),
        turn_(inverse_turn(scene.view.rotate)),
        view_(scene.view),
        escape_radius_(scene.escape_radius) {}

  DirectValue operator()(double right, double up, std::uint64_t limit) const {
    const std::complex<double> turned = std::complex(right, up) * turn_;
    const std::complex<double> offset = stretched(view_.reflect ? std::conj(turned) : turned);
    const Slopes steps{Scaled{stretched(1)} * pixel_width_, Scaled{stretched({0, 1})} * pixel_width_};
    DirectOrbit<Math> orbit =
        dynamics_.julia ? DirectOrbit<Math>(math_, dynamics_.map, moved(start_, offset), steps, c_, {})
                        : orbit_at(moved(c_, offset), steps);
    TrapWindow trap(channels_.trap.value_or(Trap()));
    DirectValue result{.smooth = kInfinity, .distance = {}};
    std::uint64_t n = 0;
    for (; !orbit.is_past(escape_radius_); ++n) {
      if (n > 0 && channels_.trap) trap.add(n, orbit.z().in_units(0));
      // Brent's test.
      result.periodic = n > 1 && orbit.has_returned();
      if (result.periodic || n == limit) {
        result.interior = interior(orbit, result.periodic ? n - std::bit_floor(n - 1) : 0, limit - n);
        return result;
      }
      if (std::has_single_bit(n)) orbit.remember();
      step(orbit, n);
    }
    const double log_size = orbit.z().log2_size() * std::numbers::ln2;
    result.count = n;
    result.smooth = static_cast<double>(n) + 1 -
                    std::log2(log_size * std::numbers::log2e) / std::log2(dynamics_.map.degree());
    result.distance = distance(orbit, log_size);
    result.angle = std::arg(orbit.z().value) / (2 * std::numbers::pi) + (orbit.z().value.imag() < 0 ? 1 : 0);
    result.trap = trap.least();
    return result;
  }

 private:
  using Point = DirectPoint<Math>;

  [[nodiscard]] Point parsed(const DecimalPoint& point) const {
    return {math_.parse(parse_decimal(point.re), poll_), math_.parse(parse_decimal(point.im), poll_)};
  }

  /// At the center. If it moves with c, this also sets `follower_`.
  [[nodiscard]] Point critical_point() {
    if (dynamics_.map.is_power()) return {math_.make(), math_.make()};
    const CriticalPoints all =
        find_critical_points(dynamics_.map, BigComplex(dynamics_.c.re, dynamics_.c.im, bits_), poll_);
    if (dynamics_.critical_point >= all.fixed) follower_ = all.follower;
    ExactComplex exact;
    mpfr_get_q(exact.re.get_mpq_t(), all.points[dynamics_.critical_point].re.get());
    mpfr_get_q(exact.im.get_mpq_t(), all.points[dynamics_.critical_point].im.get());
    return {math_.fraction(exact.re), math_.fraction(exact.im)};
  }

  [[nodiscard]] std::complex<double> stretched(std::complex<double> offset) const {
    if (view_.stretch == 1) return offset;
    const std::complex<double> back = inverse_turn(view_.stretch_angle);
    const std::complex<double> along = offset * back;
    return std::complex(along.real() * view_.stretch, along.imag() / view_.stretch) * std::conj(back);
  }

  [[nodiscard]] Point moved(Point point, std::complex<double> pixels) const {
    eval_add(point.re, math_.make(pixels.real() * pixel_width_.value.real(), pixel_width_.exponent));
    eval_add(point.im, math_.make(pixels.imag() * pixel_width_.value.real(), pixel_width_.exponent));
    return point;
  }

  [[nodiscard]] DirectOrbit<Math> orbit_at(const Point& c, const Slopes& steps) const {
    if (!follower_) return {math_, dynamics_.map, start_, {}, c, steps};
    DirectOrbit<Math> newton(math_, *follower_, start_, {}, c, steps);
    for (int n = 0; n < kMostFollowingSteps; ++n) {
      newton.remember();
      step(newton, 0);
      if (newton.log2_drift() < 16 - static_cast<double>(bits_)) break;
    }
    return {math_, dynamics_.map, newton.exact_z(), newton.slopes(), c, steps};
  }

  void step(DirectOrbit<Math>& orbit, std::uint64_t n) const {
    if (bits_ > 4096 || n % 64 == 0) poll_();
    orbit.step();
  }

  /// For an orbit that did not escape. `cycle` is a multiple of its period, or 0 if none was found.
  double interior(DirectOrbit<Math>& orbit, std::uint64_t cycle, std::uint64_t iterations_left) const {
    if (channels_.interior == Channels::Interior::last_point) {
      for (std::uint64_t n = 0; cycle > 0 && n < iterations_left % cycle; ++n) step(orbit, n);
      return -2 * orbit.z().log2_size();
    }
    for (std::uint64_t n = 1; channels_.interior == Channels::Interior::period && n <= cycle; ++n) {
      step(orbit, n);
      if (orbit.log2_drift() < kDirectGuardBits / 2.0 - static_cast<double>(bits_))
        return static_cast<double>(n);
    }
    return 0;
  }

  /// ln |z| over the gradient of ln |z|. Far outside the set, a deep view's distance in pixels would
  /// overflow.
  static std::complex<double> distance(const DirectOrbit<Math>& orbit, double log_size) {
    constexpr double kFarthest = 1e15;
    const Scaled by_x = orbit.slopes()[0] / orbit.z();
    const Scaled by_y = orbit.slopes()[1] / orbit.z();
    const Scaled conjugate =
        Scaled{by_x.value.real(), by_x.exponent} + Scaled{{0, -by_y.value.real()}, by_y.exponent};
    const Scaled distance = Scaled{log_size} / conjugate;
    const std::complex<double> plain = distance.in_units(0);
    return std::abs(plain) <= kFarthest ? plain : std::polar(kFarthest, -std::arg(conjugate.value));
  }

  std::function<void()> poll_;
  Dynamics dynamics_;
  Channels channels_;
  std::int64_t bits_;
  Math math_;
  std::optional<Map> follower_;
  Point c_;
  Point start_;
  Scaled pixel_width_;
  std::complex<double> turn_;
  View view_;
  double escape_radius_;
};

}  // namespace

std::int64_t direct_precision_bits(const Scene& scene) {
  const std::int64_t bits =
      std::max<std::int64_t>(2 - pixel_width(scene).exponent, 0) + std::abs(std::ilogb(scene.view.stretch));
  return bits * make_dynamics(scene).precision_factor() + kDirectGuardBits;
}

DirectView::DirectView(const Scene& scene, Arithmetic arithmetic, std::function<void()> poll,
                       const Channels& channels)
    : width_(scene.width), height_(scene.height) {
  if (arithmetic == Arithmetic::mpfr) {
    iterate_ = PointIterator<MpfrArithmetic>(scene, channels, std::move(poll));
  } else {
    iterate_ = PointIterator<FixedPointArithmetic>(scene, channels, std::move(poll));
  }
}

}  // namespace hadal
