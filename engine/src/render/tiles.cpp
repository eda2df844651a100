#include "render/tiles.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <vector>

#include "kernel/kernel.h"

namespace hadal {
namespace {

// Sixteen probes are too few to fill the vector units, so they cost as much as some fifty samples do.
constexpr int kTileSamples = 256;
constexpr int kBatchSamples = 4096;
static_assert(kTileSamples == kPatchAlignment * kPatchAlignment);
static_assert(kBatchSamples == kRowAlignment * kRowAlignment);

struct Square {
  int x = 0;
  int y = 0;
  int side = 0;

  [[nodiscard]] Square quarter(int number) const {
    const int half = side / 2;
    return {x + number % 2 * half, y + number / 2 * half, half};
  }
};

/// The side of the largest square, among the powers of two, with no more than this many samples.
int side_for(int most_samples, int samples_per_pixel) {
  int side = 1;
  while (4 * side * side * samples_per_pixel <= most_samples) side *= 2;
  return side;
}

class TileTree {
 public:
  TileTree(const TileMethod& method, const Layout& layout, const TileWork& work)
      : method_(method),
        layout_(layout),
        work_(work),
        pixels_(static_cast<double>(layout.width()) * layout.height()),
        wanted_(static_cast<double>(layout.width()) *
                (std::min(work.rows.end, layout.height()) - work.rows.first)),
        tile_side_(side_for(2 * kTileSamples, layout.samples())),
        // A small image needs small batches to keep the threads evenly busy.
        batch_side_(
            side_for(pixels_ * layout.samples() < 64 * kBatchSamples ? kBatchSamples / 4 : kBatchSamples,
                     layout.samples())) {}

  double render() {
    const auto side = std::bit_ceil(static_cast<unsigned>(std::max(layout_.width(), layout_.height())));
    return render({0, 0, static_cast<int>(side)},
                  method_.course != nullptr ? initial_series(*method_.course) : Series()) /
           pixels_;
  }

 private:
  struct Scratch {
    Batch batch;
    std::vector<Patch> patches;
    Workspace space;
    Field field;
  };

  [[nodiscard]] Rect clip(const Square& square) const {
    return {square.x, square.y, std::clamp(layout_.width() - square.x, 0, square.side),
            std::clamp(layout_.height() - square.y, 0, square.side)};
  }

  [[nodiscard]] Series refine(const Series& parent, const Square& square) const {
    if (method_.course == nullptr) return parent;
    return refine_series(*method_.course, parent, layout_.disc(square.x, square.y, square.side));
  }

  /// Returns the iterations skipped, summed over the square's pixels.
  double render(const Square& square, const Series& parent) {  // NOLINT(misc-no-recursion)
    if (clip(square).area() == 0) return 0;
    if (square.y >= work_.rows.end || square.y + square.side <= work_.rows.first) return 0;
    if (square.side <= batch_side_) return render_batch(square, parent);
    const Series series = refine(parent, square);
    std::array<double, 4> skipped{};
    tbb::parallel_for(
        0, 4, [&](int i) { skipped[static_cast<std::size_t>(i)] = render(square.quarter(i), series); });
    return skipped[0] + skipped[1] + skipped[2] + skipped[3];
  }

  double render_batch(const Square& square, const Series& parent) {
    Scratch& scratch = scratch_.local();
    Batch& batch = scratch.batch;
    batch.size = 0;
    batch.tiles.clear();
    batch.re.resize(clip(square).area() * static_cast<std::size_t>(layout_.samples()) + Batch::kSlack);
    batch.im.resize(batch.re.size());
    scratch.patches.clear();
    const double skipped = gather(square, parent, scratch);
    method_.iterate(batch, scratch.space, scratch.field);
    work_.sink(scratch.patches, scratch.field);
    work_.on_progress(static_cast<double>(pixels_done_ += clip(square).area()) / wanted_);
    return skipped;
  }

  double gather(const Square& square, const Series& parent, Scratch& scratch) {  // NOLINT(misc-no-recursion)
    const Rect rect = clip(square);
    if (rect.area() == 0) return 0;
    const Series series = refine(parent, square);
    if (square.side > tile_side_ && !series.inside && method_.course != nullptr) {
      double skipped = 0;
      for (int i = 0; i < 4; ++i) skipped += gather(square.quarter(i), series, scratch);
      return skipped;
    }
    scratch.patches.push_back({rect, scratch.batch.size});
    add_tile(rect, series, scratch.batch);
    if (method_.course == nullptr) return 0;
    return static_cast<double>(std::min(series.iterations(), method_.course->limit)) *
           static_cast<double>(rect.area());
  }

  void add_tile(const Rect& rect, const Series& series, Batch& batch) const {
    std::size_t first = batch.size;
    batch.size += rect.area() * static_cast<std::size_t>(layout_.samples());
    layout_.place(rect, &batch.re[first], &batch.im[first]);
    // A center such as i or -2 never escapes, but would after the least error. It starts from scratch.
    if (method_.course != nullptr && !series.inside && magnitude(series.disc.center) <= series.disc.radius) {
      for (std::size_t i = first; i < batch.size; ++i) {
        if (batch.re[i] != 0 || batch.im[i] != 0) continue;
        batch.tiles.push_back({series, first, i - first});
        batch.tiles.push_back({initial_series(*method_.course), i, 1});
        first = i + 1;
      }
    }
    batch.tiles.push_back({series, first, batch.size - first});
  }

  const TileMethod& method_;
  const Layout& layout_;
  const TileWork& work_;
  double pixels_;
  double wanted_;  // The pixels in the range of rows.
  int tile_side_;
  int batch_side_;
  std::atomic<std::uint64_t> pixels_done_ = 0;
  tbb::enumerable_thread_specific<Scratch> scratch_;
};

}  // namespace

double render_tiles(const TileMethod& method, const Layout& layout, const TileWork& work) {
  return TileTree(method, layout, work).render();
}

}  // namespace hadal
