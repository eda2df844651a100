#include "render/auto_limit.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <mutex>
#include <vector>

namespace hadal {
namespace {

constexpr double kPreviewSamples = 8192;
// The search ends when no more than this part of the preview is undecided.
constexpr double kTail = 0.001;
// At the edge of a minibrot, doubling the limit halves what is left undecided. This margin takes the
// tail down to a few pixels in 100,000, all of them much nearer to the set than a pixel's width.
constexpr double kMargin = 32;

constexpr std::size_t kStalled = 10;

struct Preview {
  std::vector<double> escapes;  // Latest first.
  std::size_t undecided = 0;
};

Preview preview(const Solver& solver, const Layout& layout, const WideReal& spacing, double limit,
                const Job& job) {
  Preview result;
  std::mutex mutex;
  solver.render(layout, spacing, static_cast<std::uint64_t>(limit),
                {.sink =
                     [&](std::span<const Patch> /*patches*/, const Field& field) {
                       const std::scoped_lock lock(mutex);
                       std::ranges::copy_if(field.smooth, std::back_inserter(result.escapes),
                                            [](double value) { return std::isfinite(value); });
                       result.undecided += field.undecided;
                     },
                 .on_progress = [](double /*fraction*/) {}},
                job);
  std::ranges::sort(result.escapes, std::greater());
  return result;
}

/// Rounds up to two significant digits.
double tidy(double count) {
  const double unit = std::pow(10.0, std::floor(std::log10(count)) - 1);
  return std::ceil(count / unit) * unit;
}

std::uint64_t least_limit(const Solver& solver, std::uint64_t period) {
  // A minibrot too small for the preview to see has a fringe of many periods.
  return std::min(std::max<std::uint64_t>(10'000, 1000 * period) / (solver.is_folded() ? 5 : 1),
                  solver.highest_limit());
}

AutomaticLimit search_limit(const Scene& scene, const Solver& solver, const Layout& layout,
                            const WideReal& spacing, std::uint64_t first, const Job& job) {
  const double samples = layout.width() * layout.height();
  const auto tail = static_cast<std::size_t>(samples * kTail);

  const auto period = static_cast<double>(solver.period());
  // Whole regions can have orbits that neither escape nor settle: chaotic ones under a fold, and those of a
  // Julia set with a parabolic point or a Siegel disc.
  const bool may_stall = solver.is_folded() || scene.formula.julia;
  const auto lowest = static_cast<double>(first);
  const double highest = std::min(static_cast<double>(solver.highest_limit()), std::max(1e7, 1e6 * period));
  for (double limit = lowest;; limit = std::min(limit * 10, highest)) {
    job.progress("limit", std::log(limit / lowest + 1) / std::log(highest / lowest + 1));
    const Preview seen = preview(solver, layout, spacing, limit, job);
    if (seen.undecided <= tail) {
      const std::size_t rank = std::min(tail - seen.undecided, seen.escapes.size() - 1);
      const double needed = seen.escapes.empty() ? limit : kMargin * seen.escapes[rank];
      return {static_cast<std::uint64_t>(std::min(tidy(std::max(needed, limit)), highest))};
    }
    // Once a tenfold limit frees little of what is left, the rest is taken to be such orbits.
    const auto late = static_cast<std::size_t>(
        std::ranges::count_if(seen.escapes, [&](double value) { return value > limit / 10; }));
    if (may_stall && late < seen.escapes.size() && late * kStalled < seen.undecided)
      return {static_cast<std::uint64_t>(limit)};
    if (limit == highest)
      return {static_cast<std::uint64_t>(limit), static_cast<double>(seen.undecided) / samples};
  }
}

}  // namespace

std::uint64_t first_limit(const Solver& solver) {
  return least_limit(solver, solver.period());
}

AutomaticLimit find_limit(const Scene& scene, const Solver& solver, const Job& job, Complex shift) {
  const double stride = std::max({1.0, std::sqrt(scene.width * (scene.height / kPreviewSamples)),
                                  std::max(scene.width, scene.height) / kPreviewSamples});
  // A side of odd length would spend a whole row on the real axis, where nothing is ever decided.
  const auto side = [&](int pixels) { return std::max(1, static_cast<int>(pixels / stride) / 2 * 2); };
  const GridLayout layout(scene.view, stride == 1 ? scene.width : side(scene.width), side(scene.height), 1,
                          stride, shift);
  return search_limit(scene, solver, layout, pixel_spacing(scene), first_limit(solver), job);
}

AutomaticLimit find_limit_of(const Layout& layout, const WideReal& spacing, const Scene& scene,
                             const Solver& solver, const Job& job) {
  return search_limit(scene, solver, layout, spacing, least_limit(solver, 0), job);
}

}  // namespace hadal
