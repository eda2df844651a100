#include "skip/track_stages.h"

#include <algorithm>
#include <utility>

#include "orbit/tracks.h"
#include "skip/cuts.h"

namespace hadal {
namespace {

/// The relative error of taking one iteration linearly, for each unit of d and of dc.
struct Curvature {
  WideReal per_d;
  WideReal per_dc;
};

class StageBuilder {
 public:
  StageBuilder(const Tracks& tracks, const Track& track, double tolerance)
      : shape_(tracks.shape), track_(track), scale_(tracks.scale), tolerance_(tolerance) {}

  [[nodiscard]] std::vector<TrackStages::Steps> build(const std::function<void()>& poll) const {
    const auto join = [this](const TrackStep& a, const TrackStep& b) { return joined(a, b); };
    std::vector<float> depths(track_.length());
    for (std::size_t i = 0; i < depths.size(); ++i)
      depths[i] = static_cast<float>(-depth_of(curvature(i).per_d));

    std::vector<TrackStages::Steps> stages;
    stages.push_back(join_parts(
        track_.length(), kNoDip, [&](std::size_t i) { return double{depths[i]}; },
        [this](std::size_t i) { return single(i); }, join, poll));
    while (stages.back().size() > 2) {
      const TrackStages::Steps& parts = stages.back();
      auto coarser = join_parts(
          parts.size() - 1, kNoDip, [&](std::size_t i) { return double{depths[parts[i].index]}; },
          [&](std::size_t i) { return parts[i]; }, join, poll);
      stages.push_back(std::move(coarser));
    }
    return stages;
  }

 private:
  [[nodiscard]] TrackStep single(std::uint64_t index) const {
    // Though exact, it must turn away a d large enough to escape.
    return {.a = WideMatrix::of(WideComplex(1)),
            .b = {},
            .error_per_w = WideReal(1 / scale_),
            .error_per_dc = {},
            .index = index,
            .length = index < track_.length() ? 1U : 0U,
            .usable = !track_.ends_with_whole_step || index + 1 < track_.length()};
  }

  [[nodiscard]] Curvature curvature(std::uint64_t index) const {
    const auto terms = track_.terms.begin() + static_cast<std::ptrdiff_t>(index * shape_.terms);
    std::int64_t per_d = kZeroExponent;
    std::int64_t per_dc = kZeroExponent;
    // Takes in a term that is 2^bits d^k dc^j times the one that is kept.
    const auto weigh = [&](std::int64_t bits, int k, int j) {
      if (k > 0) per_d = std::max(per_d, bits / (k + j) + 1);
      if (j > 0) per_dc = std::max(per_dc, bits / (k + j) + 1);
    };
    auto term = terms;
    for (int j = 0; j < std::ssize(shape_.numerator); ++j) {
      for (int k = 0; k < shape_.numerator[static_cast<std::size_t>(j)]; ++k, ++term) {
        if (term->mantissa() == 0.0) continue;
        if (k > 0) weigh(term->exponent() - terms[1].exponent(), k - 1, j);
        if (k == 0 && j > 0) weigh(term->exponent() - terms[shape_.numerator[0]].exponent(), 0, j - 1);
      }
    }
    for (int j = 0; j < std::ssize(shape_.denominator); ++j) {
      for (int k = 0; k < shape_.denominator[static_cast<std::size_t>(j)]; ++k, ++term)
        weigh(term->exponent(), k, j);
    }
    // A fold is exactly linear until d reaches it.
    const auto fold = [&](bool folded, const WideReal& room, std::int64_t gain) {
      if (folded) weigh(exponent_of(tolerance_) + 2 + gain - room.exponent(), 1, 0);
    };
    const TrackPoint& point = track_.points[index];
    fold(shape_.folds.abs_x, point.x, 0);
    fold(shape_.folds.abs_y, point.y, 0);
    fold(shape_.folds.abs_re, point.power_re, terms[1].exponent() + 2);
    fold(shape_.folds.abs_im, point.power_im, terms[1].exponent() + 2);
    return {WideReal(1, per_d), WideReal(1, per_dc)};
  }

  [[nodiscard]] TrackStep joined(const TrackStep& first, const TrackStep& second) const {
    const auto [by_d, by_dc] = jacobians_at(shape_, track_, second.index);
    const Curvature bend = curvature(second.index);
    const WideReal error_per_d = bend.per_d + second.error_per_w * by_d.norm();
    return {.a = second.a * by_d * first.a,
            .b = second.a * (by_d * first.b + by_dc) + second.b,
            .error_per_w = first.error_per_w + first.a.norm() * error_per_d,
            .error_per_dc = first.error_per_dc + first.b.norm() * error_per_d + bend.per_dc +
                            second.error_per_w * by_dc.norm() + second.error_per_dc,
            .index = first.index,
            .length = first.length + second.length,
            .first_part = first.first_part,
            .usable = first.usable && second.usable};
  }

  const StepShape& shape_;
  const Track& track_;
  double scale_;
  double tolerance_;
};

}  // namespace

TrackStages build_track_stages(Tracks tracks, double tolerance, const std::function<void()>& poll) {
  TrackStages result{std::move(tracks), {}, tolerance};
  for (const Track& track : result.tracks.tracks) {
    result.stages.push_back(StageBuilder(result.tracks, track, tolerance).build(poll));
  }
  return result;
}

}  // namespace hadal
