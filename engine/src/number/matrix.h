#pragma once

#include "number/wide.h"

namespace hadal {

/// A real 2x2 Jacobian with wide entries: (x, y) -> (xx x + xy y, yx x + yy y).
struct WideMatrix {
  /// Multiplication by z.
  static WideMatrix of(const WideComplex& z) {
    return {real_part(z), -imaginary_part(z), imaginary_part(z), real_part(z)};
  }
  static WideMatrix diagonal(const WideReal& x, const WideReal& y) { return {x, {}, {}, y}; }

  /// The most that it stretches a vector, in the sum norm.
  [[nodiscard]] WideReal norm() const { return std::max(abs(xx) + abs(yx), abs(xy) + abs(yy)); }
  /// The least, to within a factor of 2.
  [[nodiscard]] WideReal least() const {
    return norm().mantissa() == 0 ? WideReal() : abs(xx * yy - xy * yx) / norm();
  }

  friend WideMatrix operator+(const WideMatrix& a, const WideMatrix& b) {
    return {a.xx + b.xx, a.xy + b.xy, a.yx + b.yx, a.yy + b.yy};
  }
  friend WideMatrix operator*(const WideMatrix& a, const WideMatrix& b) {
    return {a.xx * b.xx + a.xy * b.yx, a.xx * b.xy + a.xy * b.yy, a.yx * b.xx + a.yy * b.yx,
            a.yx * b.xy + a.yy * b.yy};
  }

  WideReal xx, xy, yx, yy;
};

}  // namespace hadal
