#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "hadal/render.h"
#include "render/job.h"
#include "verify/rule.h"
#include "verify/sample.h"

namespace hadal {

struct VerifyOptions {
  static constexpr std::size_t kMaxPixels = 10'000'000;

  std::size_t count = 200;
  std::uint64_t seed = 1;
  std::vector<Pixel> chosen{};  // If there are any, they stand in for the sample.
  Arithmetic arithmetic = Arithmetic::mpfr;
  double budget_seconds = 60;  // For direct iteration; the render is not counted.
};

struct CheckedPixel {
  Pixel pixel;
  double value = 0;
  DirectValue exact;
  Verdict verdict;
};

struct Verification {
  [[nodiscard]] std::vector<CheckedPixel> with(Verdict::Kind kind) const;
  /// The pixel with the largest error among those that are not chaotic, or null.
  [[nodiscard]] const CheckedPixel* worst() const;
  /// No pixel is wrong, and at least one is right.
  [[nodiscard]] bool passed() const;

  RenderReport render;
  std::vector<CheckedPixel> checked;  // In the sample's order.
  std::size_t unfinished = 0;         // Pixels that the time budget left out.
  double seconds = 0;                 // Of direct iteration.
};

/// Renders the scene's values, and compares a sample of them with direct iteration. The scene must be valid.
/// Call it inside `Job::run`.
Verification verify_scene(const Scene& scene, const VerifyOptions& options, const Job& job);

}  // namespace hadal
