#include "direct/direct.h"

#include <bit>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <limits>
#include <numbers>
#include <string>
#include <utility>

#include "direct/arithmetic.h"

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

/// One orbit. After the constructor it allocates nothing in MPFR.
template <class Math>
class DirectOrbit {
 public:
  using Real = typename Math::Real;

  DirectOrbit(const Math& math, Real c_re, Real c_im, const Scaled& pixel_width)
      : math_(math), c_re_(std::move(c_re)), c_im_(std::move(c_im)), pixel_width_(pixel_width) {}

  /// The formula: z <- z^2 + c, and its derivative.
  void step() {
    slope_ = Scaled{2.0 * z_.value, z_.exponent} * slope_ + pixel_width_;
    eval_add(a_, re_, im_);
    eval_subtract(b_, re_, im_);
    math_.multiply(product_, re_, im_);
    math_.multiply(re_, a_, b_);
    eval_add(re_, c_re_);
    eval_add(im_, product_, product_);
    eval_add(im_, c_im_);
    const Scaled im = math_.rounded(im_);
    z_ = math_.rounded(re_) + Scaled{{0, im.value.real()}, im.exponent};
  }

  [[nodiscard]] bool is_past(double radius) {
    const double ratio = std::norm(z_.in_units(0) / radius);
    if (std::abs(ratio - 1) > 1e-12) return ratio > 1;
    math_.multiply(a_, re_, re_);
    math_.multiply(b_, im_, im_);
    eval_add(a_, b_);
    math_.multiply(b_, math_.make(radius), math_.make(radius));
    return a_.compare(b_) > 0;
  }

  void remember() {
    seen_re_ = re_;
    seen_im_ = im_;
  }
  [[nodiscard]] bool has_returned() const { return re_.compare(seen_re_) == 0 && im_.compare(seen_im_) == 0; }

  [[nodiscard]] const Scaled& z() const { return z_; }
  /// dz/dc, with c in pixels.
  [[nodiscard]] const Scaled& slope() const { return slope_; }

 private:
  const Math& math_;
  Real c_re_;
  Real c_im_;
  Scaled pixel_width_;
  Real re_ = math_.make();
  Real im_ = math_.make();
  Real seen_re_ = math_.make();
  Real seen_im_ = math_.make();
  Real a_ = math_.make();
  Real b_ = math_.make();
  Real product_ = math_.make();
  Scaled z_;
  Scaled slope_;
};

template <class Math>
class PointIterator {
 public:
  PointIterator(const Scene& scene, std::function<void()> poll)
      : poll_(std::move(poll)),
        poll_interval_(static_cast<std::uint64_t>(1 + (1 << 18) / direct_precision_bits(scene))),
        math_(direct_precision_bits(scene)),
        center_re_(math_.parse(parse_decimal(scene.view.re), poll_)),
        center_im_(math_.parse(parse_decimal(scene.view.im), poll_)),
        pixel_width_(pixel_width(scene)),
        turn_(inverse_turn(scene.view.rotate)),
        reflect_(scene.view.reflect),
        escape_radius_(scene.escape_radius) {}

  DirectValue operator()(double right, double up, std::uint64_t limit) const {
    const std::complex<double> offset = std::complex(right, up) * turn_;
    DirectOrbit<Math> orbit(math_, moved(center_re_, offset.real()),
                            moved(center_im_, reflect_ ? -offset.imag() : offset.imag()), pixel_width_);
    DirectValue result{.smooth = kInfinity, .distance = {}};
    for (std::uint64_t n = 1, until_poll = 1; n <= limit && !result.periodic; ++n) {
      if (--until_poll == 0) {
        poll_();
        until_poll = poll_interval_;
      }
      orbit.step();
      if (orbit.is_past(escape_radius_)) {
        const double log_size = std::log(std::abs(orbit.z().in_units(0)));
        result.smooth = static_cast<double>(n) + 1 - std::log2(log_size * std::numbers::log2e);
        result.distance = bounded(orbit.z() * Scaled{log_size} / orbit.slope());
        break;
      }
      // Brent's test.
      result.periodic = orbit.has_returned();
      if (std::has_single_bit(n)) orbit.remember();
    }
    return result;
  }

 private:
  using Real = typename Math::Real;

  /// Far outside the set, a deep view's distance in pixels would overflow.
  static std::complex<double> bounded(const Scaled& distance) {
    constexpr double kFarthest = 1e15;
    const std::complex<double> plain = distance.in_units(0);
    return std::abs(plain) <= kFarthest ? plain : std::polar(kFarthest, std::arg(distance.value));
  }

  [[nodiscard]] Real moved(const Real& center, double pixels) const {
    Real coordinate = math_.make(pixels * pixel_width_.value.real(), pixel_width_.exponent);
    eval_add(coordinate, center);
    return coordinate;
  }

  std::function<void()> poll_;
  std::uint64_t poll_interval_;
  Math math_;
  Real center_re_;
  Real center_im_;
  Scaled pixel_width_;
  std::complex<double> turn_;
  bool reflect_;
  double escape_radius_;
};

}  // namespace

std::int64_t direct_precision_bits(const Scene& scene) {
  return std::max<std::int64_t>(2 - pixel_width(scene).exponent, 0) + kDirectGuardBits;
}

DirectView::DirectView(const Scene& scene, Arithmetic arithmetic, std::function<void()> poll)
    : width_(scene.width), height_(scene.height) {
  if (arithmetic == Arithmetic::mpfr) {
    iterate_ = PointIterator<MpfrArithmetic>(scene, std::move(poll));
  } else {
    iterate_ = PointIterator<FixedPointArithmetic>(scene, std::move(poll));
  }
}

}  // namespace hadal
