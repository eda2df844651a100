#include "verify/verify.h"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <exception>
#include <iterator>
#include <optional>

#include "render/still.h"
#include "render/stopwatch.h"
#include "scene/refusal.h"

namespace hadal {
namespace {

class OutOfTime : public std::exception {};

std::vector<Pixel> choose_pixels(const Scene& scene, const VerifyOptions& options) {
  for (const auto [x, y] : options.chosen) {
    if (x < 0 || x >= scene.width || y < 0 || y >= scene.height) {
      refuse(fmt::format("pixel {},{} is outside the {}x{} image", x, y, scene.width, scene.height));
    }
  }
  if (!options.chosen.empty()) return options.chosen;
  return sample_pixels(scene.width, scene.height, options.count, options.seed);
}

bool escapes_nearby(const DirectView& direct, const Pixel& pixel, std::uint64_t limit) {
  for (const double right : {-kAllowedError / 2, kAllowedError / 2}) {
    for (const double down : {-kAllowedError / 2, kAllowedError / 2}) {
      if (std::isfinite(direct.pixel(pixel.x + right, pixel.y + down, limit).smooth)) return true;
    }
  }
  return false;
}

class Comparison {
 public:
  Comparison(const Scene& scene, const Still& still, const std::vector<Pixel>& pixels, const Job& job)
      : scene_(scene), still_(still), pixels_(pixels), job_(job), results_(pixels.size()) {}

  /// A pixel on the edge of the set may take the whole limit, and with it the whole budget. So all pixels
  /// first get as many iterations as the escaping ones should need.
  void run(const DirectView& direct) {
    double slowest = 0;
    for (const Pixel& pixel : pixels_) {
      if (std::isfinite(value_at(pixel))) slowest = std::max(slowest, value_at(pixel));
    }
    const std::uint64_t limit = still_.report.iterations;
    const double enough = 2 * slowest + 10'000;
    if (4 * enough < static_cast<double>(limit)) pass(direct, static_cast<std::uint64_t>(enough));
    pass(direct, limit);
  }

  [[nodiscard]] std::vector<CheckedPixel> finished() const {
    std::vector<CheckedPixel> checked;
    for (const auto& result : results_) {
      if (result) checked.push_back(*result);
    }
    return checked;
  }

 private:
  [[nodiscard]] double value_at(const Pixel& pixel) const {
    return still_.values[static_cast<std::size_t>(pixel.y) * scene_.width + pixel.x];
  }

  /// Threads take the pixels in order, so a short budget goes to the most telling ones.
  void pass(const DirectView& direct, std::uint64_t iterations) {
    std::atomic<std::size_t> next = 0;
    tbb::parallel_for(0, job_.threads(), [&](int /*thread*/) {
      for (std::size_t i = next++; i < pixels_.size(); i = next++) {
        if (!results_[i]) check(direct, i, iterations);
      }
    });
  }

  void check(const DirectView& direct, std::size_t i, std::uint64_t iterations) {
    const std::uint64_t limit = still_.report.iterations;
    const DirectValue exact = direct.pixel(pixels_[i].x, pixels_[i].y, iterations);
    if (std::isinf(exact.smooth) && !exact.periodic && iterations < limit) return;
    const double value = value_at(pixels_[i]);
    const auto nearby = [&] { return escapes_nearby(direct, pixels_[i], limit); };
    results_[i] = {pixels_[i], value, exact, judge(value, exact, limit, scene_.escape_radius, nearby)};
    job_.progress("verify", static_cast<double>(++done_) / static_cast<double>(pixels_.size()));
  }

  const Scene& scene_;
  const Still& still_;
  const std::vector<Pixel>& pixels_;
  const Job& job_;
  std::vector<std::optional<CheckedPixel>> results_;
  std::atomic<std::size_t> done_ = 0;
};

}  // namespace

std::vector<CheckedPixel> Verification::with(Verdict::Kind kind) const {
  std::vector<CheckedPixel> found;
  std::ranges::copy_if(checked, std::back_inserter(found),
                       [kind](const CheckedPixel& each) { return each.verdict.kind == kind; });
  return found;
}

const CheckedPixel* Verification::worst() const {
  const CheckedPixel* found = nullptr;
  for (const CheckedPixel& each : checked) {
    if (each.verdict.kind == Verdict::Kind::chaotic) continue;
    if (found == nullptr || each.verdict.error > found->verdict.error) found = &each;
  }
  return found;
}

bool Verification::passed() const {
  return worst() != nullptr && worst()->verdict.kind == Verdict::Kind::right;
}

Verification verify_scene(const Scene& scene, const VerifyOptions& options, const Job& job) {
  const std::vector<Pixel> pixels = choose_pixels(scene, options);
  const Still still = render_still(scene, {.values = true}, job);

  Stopwatch stopwatch;
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::duration<double>(options.budget_seconds);
  const auto poll = [&] {
    job.check_cancel();
    if (std::chrono::steady_clock::now() > deadline) throw OutOfTime();
  };
  Comparison comparison(scene, still, pixels, job);
  job.progress("verify", 0);
  try {
    comparison.run(DirectView(scene, options.arithmetic, poll));
  } catch (const OutOfTime&) {
    // What was finished by then still counts.
  }
  Verification result{.render = still.report, .checked = comparison.finished(), .seconds = stopwatch.lap()};
  result.unfinished = pixels.size() - result.checked.size();
  return result;
}

}  // namespace hadal
