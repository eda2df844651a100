#include "movie/anchor.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

namespace hadal {
namespace {

using Floats = float __attribute__((vector_size(sizeof(Color))));
using Counts = std::int32_t __attribute__((vector_size(sizeof(Color))));
using Sums = std::uint32_t __attribute__((vector_size(sizeof(Color))));

Floats load(const Color& color) {
  return std::bit_cast<Floats>(color);
}

void add(Color& sum, Floats color) {
  sum = std::bit_cast<Color>(load(sum) + color);
}

/// Paints neighboring rings on one thread.
class RingPainter {
 public:
  RingPainter(const Rings& rings, const Keyframes& keyframes, const Painter& painter, double finest)
      : rings_(rings), keyframes_(keyframes), painter_(painter), finest_(finest) {}

  void paint(int ring, Texel* texels) {
    const auto columns = static_cast<std::size_t>(rings_.columns(ring));
    const double outer = rings_.depth(ring + 1);
    const double inner = rings_.depth(ring);
    const auto middle = std::llround(std::floor((outer + inner) / 2));
    const Keyframe& keyframe = keyframes_.at(middle);
    if (ring >= rings_.even_rings && keyframe.shape().columns == rings_.strip_columns) {
      const double row = ((outer + inner) / 2 - static_cast<double>(middle)) * rings_.strip_rows;
      paint_row(keyframe, static_cast<int>(row), rings_.strip_columns);
      ring_ = colors_;
    } else {
      ring_.assign(columns, {});
      for (auto strip = std::llround(std::floor(outer)); static_cast<double>(strip) < inner; ++strip) {
        const auto start = static_cast<double>(strip);
        add_strip(keyframes_.at(strip), outer - start, inner - start);
      }
    }
    ring_.resize(columns + kVectorSlack);
    packed_.resize(columns + kVectorSlack);
    pack_texels({ring_.data(), columns}, packed_.data());
    texels[0] = packed_[columns - 1];
    std::copy_n(packed_.begin(), columns, texels + 1);
    texels[columns + 1] = packed_[0];
  }

 private:
  /// Adds a strip's share of the ring between two depths, counted from the strip's outer edge.
  void add_strip(const Keyframe& keyframe, double outer, double inner) {
    const StripShape& shape = keyframe.shape();
    const double top = std::max(outer, 0.0) * shape.rows;
    const double bottom = std::min(inner, 1.0) * shape.rows;
    const double cell = spacing_in_pixels(shape) * std::exp2(1 - top / shape.rows);
    const int stride = std::clamp(static_cast<int>(1.2 * finest_ / cell), 1, std::max(1, shape.columns / 16));
    const int count = shape.columns / stride;
    const auto area_within = [&](double row) { return std::exp2(-2 * row / shape.rows); };
    const double ring_area = std::exp2(-2 * outer) - std::exp2(-2 * inner);

    sum_.assign(static_cast<std::size_t>(count), {});
    const double step = stride == 1 ? 1 : (bottom - top) / std::ceil((bottom - top) / stride);
    // From the inside out, as the rings go, so that the row that two rings share is painted once.
    for (double end = stride == 1 ? std::ceil(bottom) : bottom; end > top + 1e-6; end -= step) {
      const double area = area_within(std::max(end - step, top)) - area_within(std::min(end, bottom));
      paint_row(keyframe, std::clamp(static_cast<int>(end - step / 2), 0, shape.rows - 1), count);
      const auto weight = static_cast<float>(area / ring_area);
      for (std::size_t i = 0; i < sum_.size(); ++i) add(sum_[i], load(colors_[i]) * weight);
    }
    add_resampled();
  }

  /// Adds to each texel the mean of `sum_` over its angle. Running totals in whole numbers lose nothing.
  void add_resampled() {
    constexpr float kUnit = 1 << 18;
    totals_.resize(sum_.size() + 1);
    Sums total{};
    for (std::size_t i = 0; i < sum_.size(); ++i) {
      totals_[i] = total;
      total += std::bit_cast<Sums>(__builtin_convertvector(load(sum_[i]) * kUnit + 0.5F, Counts));
    }
    totals_.back() = total;
    const std::uint64_t step = (sum_.size() << 32) / ring_.size();
    const float gain = 0x1p32F / static_cast<float>(step);
    sum_.emplace_back();

    std::uint64_t edge = 0;
    Sums whole_before{};
    Floats part_before{};
    for (Color& texel : ring_) {
      edge += step;
      const Sums whole = totals_[edge >> 32];
      const Floats part =
          load(sum_[edge >> 32]) * (static_cast<float>(static_cast<std::uint32_t>(edge)) * 0x1p-32F);
      const Floats between = __builtin_convertvector(std::bit_cast<Counts>(whole - whole_before), Floats);
      add(texel, (between * (1 / kUnit) + (part - part_before)) * gain);
      whole_before = whole;
      part_before = part;
    }
  }

  [[nodiscard]] double spacing_in_pixels(const StripShape& shape) const {
    return std::exp2(log2(shape.spacing()) + rings_.pixel_depth);
  }

  /// Paints `count` evenly spaced samples of a row into `colors_`.
  void paint_row(const Keyframe& keyframe, int row, int count) {
    if (&keyframe == last_keyframe_ && row == last_row_ && count == std::ssize(colors_)) return;
    last_keyframe_ = &keyframe;
    last_row_ = row;
    keyframe.read_row(row, row_);
    const bool whole = count == keyframe.shape().columns;
    if (!whole) thin_out(row, static_cast<std::size_t>(count));
    Field& field = whole ? row_ : thinned_;
    scale_distances(field, spacing_in_pixels(keyframe.shape()));
    painter_.paint(field, colors_);
  }

  void thin_out(int row, std::size_t count) {
    const std::uint64_t step = (row_.smooth.size() << 32) / count;
    // Each row starts at another column, so that no line of samples is favored.
    const double phase = std::fmod(row * std::numbers::phi, 1);
    for_each_channel([&](auto channel) {
      const auto& from = row_.*channel;
      auto& to = thinned_.*channel;
      to.resize(from.empty() ? 0 : count);
      auto place = static_cast<std::uint64_t>(phase * static_cast<double>(step));
      for (auto& value : to) value = from[std::exchange(place, place + step) >> 32];
    });
  }

  const Rings& rings_;
  const Keyframes& keyframes_;
  const Painter& painter_;
  double finest_;
  const Keyframe* last_keyframe_ = nullptr;
  int last_row_ = 0;
  Field row_;
  Field thinned_;
  std::vector<Color> colors_;
  std::vector<Color> sum_;
  std::vector<Sums> totals_;
  std::vector<Color> ring_;
  std::vector<Texel> packed_;
};

}  // namespace

Painter painter_for(const Scene& frame, std::uint64_t limit) {
  const GridLayout picture(frame.view, 1, 1, 1);
  return {frame.look, picture.right(), picture.up(), limit, canvas_of(frame)};
}

void scale_distances(Field& field, double factor) {
  for (float& part : field.distance_re) part *= static_cast<float>(factor);
  for (float& part : field.distance_im) part *= static_cast<float>(factor);
}

void paint_anchor(const Rings& rings, const Keyframes& keyframes, const Painter& painter, double finest,
                  Texel* texels, const Job& job) {
  tbb::parallel_for(tbb::blocked_range<int>(0, rings.count, 16), [&](const tbb::blocked_range<int>& range) {
    RingPainter ring_painter(rings, keyframes, painter, finest);
    for (int ring = range.begin(); ring < range.end(); ++ring) {
      job.check_cancel();
      ring_painter.paint(ring, texels + rings.start(ring));
    }
  });
}

Assembler::Assembler(int width, int height)
    : image_{width, height, std::vector<std::uint8_t>(3 * Rect{0, 0, width, height}.area())},
      tiles_across_((width + PolarTile::kWidth - 1) / PolarTile::kWidth),
      tiles_(tiles_across_ * ((height + PolarTile::kHeight - 1) / PolarTile::kHeight)) {
  tbb::parallel_for(std::size_t{0}, tiles_.size(), [&](std::size_t number) {
    PolarTile& tile = tiles_[number];
    const Rect place = rect(number);
    for (std::size_t i = 0; i < PolarTile::kPixels; ++i) {
      const int x = place.x + static_cast<int>(i) % PolarTile::kWidth;
      const int y = place.y + static_cast<int>(i) / PolarTile::kWidth;
      const Complex offset(x + 0.5 - 0.5 * width, 0.5 * height - y - 0.5);
      tile.radius[i] = static_cast<float>(std::max(magnitude(offset), Strips::kInnermost));
      tile.log2_radius[i] = std::log2(tile.radius[i]);
      tile.turns[i] = static_cast<float>(std::arg(offset) / (2 * std::numbers::pi));
    }
  });
}

Rect Assembler::rect(std::size_t tile) const {
  const int x = static_cast<int>(tile % tiles_across_) * PolarTile::kWidth;
  const int y = static_cast<int>(tile / tiles_across_) * PolarTile::kHeight;
  return {x, y, std::min(PolarTile::kWidth, image_.width - x),
          std::min(PolarTile::kHeight, image_.height - y)};
}

const Image& Assembler::assemble(std::span<const RingView> views) {
  tbb::parallel_for(std::size_t{0}, tiles_.size(), [&](std::size_t number) {
    std::array<Color, PolarTile::kPixels> colors;
    sample_rings(views, tiles_[number], colors.data());
    const Rect place = rect(number);
    for (int row = 0; row < place.height; ++row) {
      const std::ptrdiff_t start = (std::ptrdiff_t{place.y} + row) * image_.width + place.x;
      encode_srgb(std::span(colors).subspan(std::size_t{PolarTile::kWidth} * row, place.width), 1,
                  &image_.rgb[3 * start]);
    }
  });
  return image_;
}

}  // namespace hadal
