#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "hadal/scene.h"
#include "skip/series.h"

namespace hadal {

/// Pixels x to x + width - 1 of rows y to y + height - 1.
struct Rect {
  [[nodiscard]] std::size_t area() const {
    return static_cast<std::size_t>(width) * static_cast<std::size_t>(height);
  }

  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

/// Where the samples of a grid of pixels lie in the plane, as offsets from the view's center.
class Layout {
 public:
  Layout(int width, int height, int samples) : width_(width), height_(height), samples_(samples) {}
  virtual ~Layout() = default;
  Layout(const Layout&) = delete;
  Layout& operator=(const Layout&) = delete;
  Layout(Layout&&) = delete;
  Layout& operator=(Layout&&) = delete;

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] int samples() const { return samples_; }

  /// No sample is farther than this from the center.
  [[nodiscard]] virtual double reach() const = 0;

  /// A disc that holds the square of pixels with this corner and side, and the discs of its quarters.
  [[nodiscard]] virtual Disc disc(int x, int y, int side) const = 0;

  /// Writes the offsets of the samples of `rect`: row by row, all the first samples, then the second...
  virtual void place(const Rect& rect, double* re, double* im) const = 0;

 private:
  int width_;
  int height_;
  int samples_;
};

/// Takes a layout's offset to the plane's, row by row.
std::array<double, 4> stretch_matrix(const View& view);

/// The pixels of a still.
class GridLayout final : public Layout {
 public:
  /// Neighboring pixels are `stride` units apart, and the grid's center lies at `shift`.
  GridLayout(const View& view, int width, int height, int samples, double stride = 1, Complex shift = {});

  [[nodiscard]] double reach() const override { return magnitude(offset(0, 0) - shift_) + magnitude(shift_); }
  [[nodiscard]] Disc disc(int x, int y, int side) const override;
  void place(const Rect& rect, double* re, double* im) const override;

  /// The offset of the point x pixels right of the top left corner, and y below it.
  [[nodiscard]] Complex offset(double x, double y) const {
    return right_ * (x - 0.5 * width()) + up_ * (0.5 * height() - y) + shift_;
  }
  [[nodiscard]] Complex right() const { return right_; }
  [[nodiscard]] Complex up() const { return up_; }

 private:
  Complex shift_;
  Complex right_;
  Complex up_;
  std::vector<Complex> pattern_;  // The samples' positions within a pixel.
};

}  // namespace hadal
