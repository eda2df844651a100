#include "render/plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "direct/direct.h"
#include "kernel/kernel.h"
#include "number/big_float.h"
#include "orbit/reference.h"

namespace hadal {
namespace {

// A double near 2 is rounded by 2^-52. At this spacing that is a millionth of a pixel. With any less
// room, the rounding of all the steps breaks the rule at the samples nearest to the set in dense views.
constexpr std::int64_t kPlainSpacingExponent = -32;

std::string scientific(const WideReal& x) {
  const double digits = log2(x) * (std::numbers::ln2 / std::numbers::ln10);
  const double exponent = std::floor(digits + 0.002);
  return fmt::format("{:.1f}e{:.0f}", std::pow(10.0, digits - exponent), exponent);
}

}  // namespace

WideReal pixel_spacing(const Scene& scene) {
  return WideReal(4.0 / scene.height) / parse_wide(scene.view.zoom);
}

WideReal finest_spacing(const View& view, const WideReal& spacing) {
  return spacing * WideReal(std::min(view.stretch, 1 / view.stretch));
}

bool plain_suffices(const Scene& scene, const WideReal& spacing) {
  const double center =
      std::max(std::abs(parse_wide(scene.view.re).narrow()), std::abs(parse_wide(scene.view.im).narrow()));
  return (finest_spacing(scene.view, spacing) / WideReal(std::max(center / 2.5, 1.0))).exponent() >=
         kPlainSpacingExponent;
}

std::int64_t reference_bits(const Scene& scene, const WideReal& spacing) {
  const int factor = scene.formula.julia ? make_dynamics(scene).precision_factor() : 1;
  return fraction_bits(finest_spacing(scene.view, spacing)) * factor + kGuardBits + 16;
}

Plan make_plan(const Scene& scene, Method requested) {
  Plan plan;
  plan.spacing = pixel_spacing(scene);
  const bool shallow = plain_suffices(scene, plan.spacing);
  const Method best = shallow ? Method::plain_double : Method::perturbation;
  plan.method = requested == Method::automatic ? best : requested;
  plan.meets_rule = shallow || plan.method != Method::plain_double;

  const bool plain = plan.method == Method::plain_double;
  plan.wide_exponents = !plain && plan.spacing.exponent() < kWideBelowExponent;
  plan.precision_bits = plain ? 53 : reference_bits(scene, plan.spacing);

  plan.reason = fmt::format("pixels are {} apart, {}", scientific(plan.spacing),
                            shallow               ? "which a double resolves to a thousandth of a pixel"
                            : plan.wide_exponents ? "too close even for a double's exponent"
                                                  : "too close for a double's 53 bits");
  if (plan.method != best) plan.reason = "asked for, though " + plan.reason;
  if (plan.method == Method::exact) {
    plan.wide_exponents = false;
    plan.precision_bits = direct_precision_bits(scene);
    plan.reason = "asked for: every sample is iterated directly, with no shortcut";
  }
  return plan;
}

}  // namespace hadal
