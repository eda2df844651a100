#include "orbit/reference.h"

#include <optional>

#include "hadal/error.h"
#include "number/big_complex.h"
#include "orbit/exact_step.h"
#include "orbit/trap.h"

namespace hadal {
namespace {

/// Turns the points of an orbit into waypoints.
class WaypointWriter {
 public:
  WaypointWriter(Orbit& orbit, const WideComplex& start) : orbit_(orbit), start_(start) {}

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
  InteriorWatch(const WideReal& start_radius, const WideReal& c_radius)
      : start_radius_(start_radius), c_radius_(c_radius) {}

  bool is_proven(const Orbit& orbit, double size) {
    contraction_ = contraction_ * WideReal(2 * size + 0x1p-1000);
    if (orbit.waypoints.size() < next_try_) return false;
    next_try_ *= 2;
    return contraction_.exponent() < -20 && is_trapped(orbit, start_radius_, c_radius_);
  }

 private:
  WideReal start_radius_;
  WideReal c_radius_;
  WideReal contraction_{1};  // |dZ/dZ1|
  std::size_t next_try_ = 64;
};

void refuse_if_undecidable(double size, double escape_radius) {
  // Skipping takes a pixel to be on the reference's side of the radius. Past 4 a miss
  // only moves the escape by one step, which the smooth value all but hides.
  if (escape_radius < 4 && std::abs(size - escape_radius) < 0x1p-20) {
    throw Error(Error::Kind::bad_input,
                "the orbits of this view run along the escape radius, too closely to tell which side they "
                "are on: use an escape radius of 4 or more");
  }
}

/// How far apart neighboring pixels are.
struct Spread {
  WideReal at_start;
  WideReal after_one_step;  // At least.
  WideReal in_c;
};

/// Sets `pixel` to how far apart neighboring pixels are at the orbit's end.
Orbit trace(const DecimalPoint& start, const DecimalPoint& c, const Spread& spread,
            const OrbitRequest& request, WideComplex& pixel) {
  ExactStepper stepper(start, c, request.bits, request.two_threads);
  Orbit orbit{
      .waypoints = {},
      .center = stepper.center(),
      .center_remainder = stepper.center_remainder(),
      .on_real_axis = stepper.on_real_axis(),
      .runaway = std::min(request.escape_radius, std::max(4.0, 2 * std::sqrt(magnitude(stepper.center()))))};
  WideComplex z = stepper.z();
  WaypointWriter writer(orbit, z);
  const WideReal view_radius(request.view_radius);
  InteriorWatch interior(spread.at_start * view_radius, spread.in_c * view_radius);
  const WideComplex dc = as_complex(spread.in_c);

  pixel = as_complex(spread.at_start);
  std::optional<Orbit::End> end;
  for (std::uint64_t until_report = 1; !end;) {
    if (--until_report == 0) {
      request.on_progress(static_cast<double>(orbit.length) / static_cast<double>(request.limit));
      until_report = request.report_interval();
    }
    pixel = (z * pixel).times_pow2(1) + (orbit.length == 0 ? as_complex(spread.after_one_step) : dc);
    // A step need be no more exact than the distance between neighboring pixels by now.
    z = stepper.step(std::max(pixel.exponent(), dc.exponent()) - kGuardBits);
    const WideReal wide_size = magnitude(z);
    const double size = wide_size.narrow();
    refuse_if_undecidable(size, request.escape_radius);
    writer.add(z, size);
    if (size > orbit.runaway) {
      end = Orbit::End::escape;
    } else if (!(view_radius.times_pow2(1) * magnitude(pixel) < wide_size)) {
      end = Orbit::End::period;
    } else if (orbit.length >= request.limit ||
               orbit.waypoints.size() * kBytesPerWaypoint > request.max_bytes) {
      end = Orbit::End::limit;
    } else if (interior.is_proven(orbit, size)) {
      end = Orbit::End::interior;
    }
  }
  writer.finish(z);
  orbit.end = *end;
  return orbit;
}

}  // namespace

Orbits compute_orbits(const Dynamics& dynamics, const OrbitRequest& request) {
  Orbits orbits;
  const WideReal dc = dynamics.julia ? WideReal() : request.spacing;
  WideReal apart = dynamics.julia ? request.spacing : WideReal();
  WideComplex pixel;
  OrbitRequest rest = request;
  if (dynamics.start) {
    const WideComplex start = BigComplex(dynamics.start->re, dynamics.start->im, 64).wide();
    if (WideReal(2 * request.view_radius) * apart < magnitude(start)) {
      orbits.lead_in = trace(*dynamics.start, dynamics.c, {apart, dc, dc}, request, pixel);
      rest.max_bytes -= std::min(rest.max_bytes, orbits.lead_in->waypoints.size() * kBytesPerWaypoint);
      if (dynamics.julia) apart = std::clamp(magnitude(pixel), apart, WideReal(1));
    } else {
      orbits.start = start;
    }
  }
  // Pixels of a Julia set reach the critical orbit some way apart, and its first step squares that.
  orbits.critical = trace({"0", "0"}, dynamics.c, {apart.times_pow2(1), dc + apart * apart, dc}, rest, pixel);
  return orbits;
}

}  // namespace hadal
