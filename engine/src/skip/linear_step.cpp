#include "skip/linear_step.h"

namespace hadal {

// Dropping d^2 beside 2 Z d errs by |d| / |2 Z|. These errors are summed, not merely bounded one by one:
// near a parabolic point thousands of them are alike and add up.

LinearStep step_from(const Orbit& orbit, const Waypoint& start) {
  Complex a = 1;
  Complex b = 1;
  // A step of one iteration is exact, but must still turn away a d large enough to escape.
  double error_per_w = 1;
  double error_per_dc = 1;
  Complex z = start.narrow();
  for (int i = 1; i < start.length(); ++i) {
    z = orbit.after(z);
    const Complex factor = 2.0 * z;
    const double inverse = 1 / magnitude(factor);
    error_per_w += magnitude(a) * inverse;
    error_per_dc += magnitude(b) * inverse;
    a = times(factor, a);
    b = times(factor, b) + 1.0;
  }
  return {.z = start.z(),
          .a = WideComplex(a),
          .b = WideComplex(b),
          .error_per_w = WideReal(error_per_w),
          .error_per_dc = WideReal(error_per_dc),
          .length = static_cast<std::uint64_t>(start.length())};
}

LinearStep join(const LinearStep& first, const LinearStep& second) {
  const WideComplex factor = second.z.times_pow2(1);
  const WideReal size = magnitude(factor);
  const WideReal error_per_d = WideReal(1) / size + second.error_per_w * size;
  const WideComplex slope = second.a * factor;
  return {.z = first.z,
          .a = slope * first.a,
          .b = slope * first.b + second.b,
          .error_per_w = first.error_per_w + magnitude(first.a) * error_per_d,
          .error_per_dc = first.error_per_dc + magnitude(first.b) * error_per_d + second.error_per_dc,
          .length = first.length + second.length,
          .first_part = first.first_part};
}

}  // namespace hadal
