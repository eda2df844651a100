#include "render/layout.h"

#include <Eigen/Geometry>
#include <cmath>
#include <numbers>
#include <numeric>

namespace hadal {
namespace {

/// Takes an offset in the picture, with y up, to one in the plane.
Eigen::Matrix2d view_transform(const View& view) {
  const double degrees = std::fmod(view.rotate, 360);
  Eigen::Matrix2d transform = Eigen::Rotation2Dd(-degrees * std::numbers::pi / 180).toRotationMatrix();
  // Quarter turns are exact, so that a row on the real axis stays on it.
  if (std::fmod(degrees, 90) == 0) transform = transform.array().round();
  if (view.reflect) transform.row(1) *= -1;
  return transform;
}

/// The lattice (i, i * step) / n with the most space between its points. No two of them share a row or
/// a column, which resolves fine lines better than a square grid does.
std::vector<Complex> sample_pattern(int n) {
  const auto squared_gap = [n](int step) {
    int least = n * n;
    for (int i = 1; i < n; ++i) {
      const int x = std::min(i, n - i);
      const int y = std::min(i * step % n, n - i * step % n);
      least = std::min(least, x * x + y * y);
    }
    return least;
  };
  int best = 1;
  for (int step = 2; step < n; ++step) {
    if (std::gcd(step, n) == 1 && squared_gap(step) > squared_gap(best)) best = step;
  }
  // The only such lattice of four points is a diagonal; the turned square serves instead.
  if (n == 4) return {{0.125, 0.375}, {0.375, 0.875}, {0.625, 0.125}, {0.875, 0.625}};
  std::vector<Complex> pattern;
  pattern.reserve(static_cast<std::size_t>(n));
  for (int i = 0; i < n; ++i) pattern.emplace_back((i + 0.5) / n, (i * best % n + 0.5) / n);
  return pattern;
}

}  // namespace

std::array<double, 4> stretch_matrix(const View& view) {
  const double angle = std::fmod(view.stretch_angle, 180) * (std::numbers::pi / 90);
  const double mean = (view.stretch + 1 / view.stretch) / 2;
  const double half = (view.stretch - 1 / view.stretch) / 2;
  return {mean + half * std::cos(angle), half * std::sin(angle), half * std::sin(angle),
          mean - half * std::cos(angle)};
}

GridLayout::GridLayout(const View& view, int width, int height, int samples, double stride, Complex shift)
    : Layout(width, height, samples), shift_(shift), pattern_(sample_pattern(samples)) {
  const Eigen::Matrix2d transform = stride * view_transform(view);
  right_ = {transform(0, 0), transform(1, 0)};
  up_ = {transform(0, 1), transform(1, 1)};
}

Disc GridLayout::disc(int x, int y, int side) const {
  return {offset(x + 0.5 * side, y + 0.5 * side), 0.5 * side * magnitude(right_ + up_)};
}

void GridLayout::place(const Rect& rect, double* re, double* im) const {
  const Complex right = right_;
  for (const Complex& within : pattern_) {
    const double left = rect.x + within.real() - 0.5 * width();
    for (int y = rect.y; y < rect.y + rect.height; ++y, re += rect.width, im += rect.width) {
      const Complex row = up_ * (0.5 * height() - y - within.imag()) + shift_;
      for (int x = 0; x < rect.width; ++x) {
        re[x] = row.real() + right.real() * (left + x);
        im[x] = row.imag() + right.imag() * (left + x);
      }
    }
  }
}

}  // namespace hadal
