#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "orbit/reference.h"
#include "skip/course.h"

namespace hadal {

/// What the kernels for z^2 + c follow: in the Mandelbrot plane, a slice beside it, or a Julia set.
class QuadraticReference {
 public:
  /// Ready for the plain core.
  QuadraticReference(const Dynamics& dynamics, double escape_radius);

  /// Makes it ready for perturbation too. The orbits were computed for a view of this radius.
  void deepen(Orbits orbits, const WideReal& view_radius, const std::function<void()>& poll);

  /// For samples up to `reach` pixels from the center.
  [[nodiscard]] Course course(bool plain, double reach, const WideReal& spacing, std::uint64_t limit,
                              const std::function<void()>& poll) const;

 private:
  bool julia_;
  double escape_radius_;
  WideComplex c_;
  WideComplex start_;
  WideComplex start_offset_;
  WideReal view_radius_;
  Reference plain_;
  Reference critical_;
  std::optional<Reference> lead_in_;
};

}  // namespace hadal
