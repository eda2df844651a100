#include "orbit/reference.h"

#include <optional>

#include "hadal/error.h"
#include "orbit/exact_step.h"
#include "orbit/trap.h"

namespace hadal {
namespace {

/// Turns the points of an orbit into waypoints.
class WaypointWriter {
 public:
  explicit WaypointWriter(Orbit& orbit) : orbit_(orbit) {}

  /// Takes the next point, whose magnitude is `size`.
  void add(const WideComplex& z, double size) {
    ++orbit_.length;
    ++run_;
    growth_ = std::max(growth_, 1.0) * 2 * size;
    if (run_ == Orbit::kMaxRun || size < Orbit::kDip || growth_ > Orbit::kMaxGrowth) start_run(z);
  }

  void finish(const WideComplex& z) {
    if (run_ > 0) start_run(z);
    orbit_.waypoints.emplace_back(z, 0);
  }

 private:
  void start_run(const WideComplex& z) {
    orbit_.waypoints.emplace_back(start_, run_);
    start_ = z;
    run_ = 0;
    growth_ = 1;
  }

  Orbit& orbit_;
  WideComplex start_;
  int run_ = 0;
  double growth_ = 1;
};

/// Looks for a proof that the view is interior, as seldom as keeps its cost small.
class InteriorWatch {
 public:
  explicit InteriorWatch(const WideReal& view_radius) : view_radius_(view_radius) {}

  bool is_proven(const Orbit& orbit, double size) {
    contraction_ = contraction_ * WideReal(2 * size + 0x1p-1000);
    if (orbit.waypoints.size() < next_try_) return false;
    next_try_ *= 2;
    return contraction_.exponent() < -20 && is_trapped(orbit, view_radius_);
  }

 private:
  WideReal view_radius_;
  WideReal contraction_{1};  // |dZ/dZ1|
  std::size_t next_try_ = 64;
};

void refuse_if_undecidable(double size, double escape_radius) {
  // Skipping takes a pixel to be on the reference's side of the radius. Past 4 a miss changes no value.
  if (escape_radius < 4 && std::abs(size - escape_radius) < 0x1p-20) {
    throw Error(Error::Kind::bad_input,
                "the orbits of this view run along the escape radius, too closely to tell which side they "
                "are on: use an escape radius of 4 or more");
  }
}

}  // namespace

Orbit compute_orbit(const OrbitRequest& request) {
  ExactStepper stepper(request.re, request.im, request.bits, request.two_threads);
  Orbit orbit{.waypoints = {},
              .center = stepper.center(),
              .center_remainder = stepper.center_remainder(),
              .on_real_axis = stepper.on_real_axis()};
  WaypointWriter writer(orbit);
  InteriorWatch interior(request.spacing * WideReal(request.view_radius));
  const WideComplex spacing(request.spacing.mantissa(), request.spacing.exponent());
  const WideReal nucleus_reach(2 * request.view_radius);
  const double runaway = runaway_radius(request.escape_radius);
  const auto report_interval = static_cast<std::uint64_t>(1 + (std::int64_t{1} << 21) / request.bits);

  WideComplex z;
  WideComplex pixel;  // dZ/dC times the spacing: how far apart neighboring pixels are by now.
  std::optional<Orbit::End> end;
  for (std::uint64_t until_report = 1; !end;) {
    if (--until_report == 0) {
      request.on_progress(static_cast<double>(orbit.length) / static_cast<double>(request.limit));
      until_report = report_interval;
    }
    pixel = (z * pixel).times_pow2(1) + spacing;
    z = stepper.step(std::max(pixel.exponent(), spacing.exponent()) - kGuardBits);
    const WideReal wide_size = magnitude(z);
    const double size = wide_size.narrow();
    refuse_if_undecidable(size, request.escape_radius);
    writer.add(z, size);
    if (size > runaway) {
      end = Orbit::End::escape;
    } else if (wide_size < nucleus_reach * magnitude(pixel)) {
      end = Orbit::End::period;
    } else if (orbit.length >= request.limit || orbit.waypoints.size() >= request.max_waypoints) {
      end = Orbit::End::limit;
    } else if (interior.is_proven(orbit, size)) {
      end = Orbit::End::interior;
    }
  }
  writer.finish(z);
  orbit.end = *end;
  return orbit;
}

}  // namespace hadal
