#include "skip/stages.h"

#include <algorithm>
#include <utility>

#include "skip/cuts.h"

namespace hadal {
namespace {

// The finest steps never cross a dip this deep, so they carry any d that is too small for a double.
constexpr double kUncrossableDipBits = -40;
// Pixels that follow the reference into a dip this deep are too close together for the plain core.
constexpr std::int64_t kPlainDipExponent = -16;

/// Tracks the largest |dZ/dC| / |dZ/dZ1| along the orbit: the shift of z that a shift of c amounts to.
class SensitivityMeter {
 public:
  /// In an attracting cycle that ratio grows without end, but harms nothing. What counts there is how
  /// nearly parabolic the cycle is, which shows in dZ/dC.
  explicit SensitivityMeter(bool attracted) : attracted_(attracted) {}
  void add(const LinearStep& step) {
    const WideComplex slope = length_ == 0 ? WideComplex() : step.a * step.z.times_pow2(1);
    a_ = length_ == 0 ? step.a : slope * a_;
    b_ = slope * b_ + step.b;
    length_ += step.length;
    const double ceiling = attracted_ ? raised(magnitude(b_), 2).narrow() : 1e100;
    const double ratio = std::min({(magnitude(b_) / magnitude(a_)).narrow(), ceiling, 1e100});
    if (ratio > 2 * peaks_.back().second) peaks_.emplace_back(length_, ratio);
  }

  /// The largest ratio in the first `length` iterations, to within a factor of 2.
  [[nodiscard]] double up_to(std::uint64_t length) const {
    return std::find_if(peaks_.rbegin(), peaks_.rend(), [&](auto peak) { return peak.first <= length; })
        ->second;
  }

 private:
  bool attracted_;
  WideComplex a_;
  WideComplex b_;
  std::uint64_t length_ = 0;
  std::vector<std::pair<std::uint64_t, double>> peaks_{{0, 1}};
};

std::uint64_t length_before_deep_dip(const Orbit& orbit) {
  std::uint64_t length = 0;
  for (const Waypoint& point : orbit.waypoints) {
    if (length > 0 && point.z().exponent() < kPlainDipExponent) break;
    length += static_cast<std::uint64_t>(point.length());
  }
  return length;
}

void keep_first_points(Reference& reference) {
  constexpr std::uint64_t kPoints = 1 << 18;
  auto& kept = reference.first_doubled_points;
  kept.reserve(std::min(reference.orbit.length, kPoints) + Orbit::kMaxRun);
  Reference::Run scratch;
  for (const Waypoint& point : reference.orbit.waypoints) {
    if (kept.size() >= kPoints) break;
    const Complex* run = reference.doubled_points(point, kept.size(), scratch);
    kept.insert(kept.end(), run, run + point.length());
  }
}

}  // namespace

Reference build_stages(Orbit orbit, const std::function<void()>& poll) {
  Reference reference;
  reference.orbit = std::move(orbit);
  keep_first_points(reference);
  const auto& points = reference.orbit.waypoints;
  SensitivityMeter meter(reference.orbit.end == Orbit::End::interior);
  reference.stages.push_back({join_parts(
      points.size() - 1, kUncrossableDipBits, [&](std::size_t i) { return depth_of(points[i].z()); },
      [&](std::size_t i) {
        const LinearStep step = step_from(reference.orbit, points[i]);
        if (step.length > 0) meter.add(step);
        return step;
      },
      join, poll)});
  while (reference.stages.back().steps.size() > 2) {
    const auto& parts = reference.stages.back().steps;
    Stage coarser{join_parts(
        parts.size() - 1, kNoDip, [&](std::size_t i) { return depth_of(parts[i].z); },
        [&](std::size_t i) { return parts[i]; }, join, poll)};
    reference.stages.push_back(std::move(coarser));
  }
  for (Stage& stage : reference.stages) {
    stage.sensitivity = meter.up_to(reference.orbit.length) / meter.up_to(stage.steps.front().length);
  }
  reference.plain_sensitivity = meter.up_to(length_before_deep_dip(reference.orbit));
  return reference;
}

}  // namespace hadal
