#pragma once

#include <cstdint>
#include <memory>

#include "render/job.h"
#include "render/plan.h"
#include "render/tiles.h"

namespace hadal {

class Archive;

/// Iterates samples round a scene's center, at the scene's zoom or any shallower one. It computes the
/// reference once, and picks the core for each layout. It may be used on many threads at once.
class Solver {
 public:
  /// Keeps within what the job's memory cap leaves after `other_bytes`, and notes its work in `report`.
  /// The reference is read from `archive` or added to it, with what `channels` will need.
  Solver(const Scene& scene, Method method, std::uint64_t other_bytes, const Job& job, RenderReport& report,
         Archive* archive = nullptr, const Channels& channels = {});

  /// The highest iteration limit that the reference can serve.
  [[nodiscard]] std::uint64_t highest_limit() const;

  /// The reference's length, which near a minibrot is its period.
  [[nodiscard]] std::uint64_t period() const;

  /// Whether the formula folds the plane, as the Burning Ship does.
  [[nodiscard]] bool is_folded() const;

  /// Iterates every sample of `layout`, whose offsets are in units of `spacing`: the width of its finest
  /// pixel. Returns the mean iterations that the series skipped.
  double render(const Layout& layout, const WideReal& spacing, std::uint64_t limit, const TileWork& work,
                const Job& job) const;

  /// What the kernels for z^2 + c are given for samples up to `reach` pixels from the center.
  [[nodiscard]] Course course(double reach, const WideReal& spacing, std::uint64_t limit,
                              const Job& job) const;

 private:
  struct References;

  [[nodiscard]] bool is_plain(const WideReal& spacing) const;

  Method method_;
  std::shared_ptr<References> references_;
};

}  // namespace hadal
