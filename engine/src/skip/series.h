#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "skip/course.h"

namespace hadal {

/// In pixels from the view's center, along the plane's axes.
struct Disc {
  Complex center{};
  double radius = 0;
};

/// Where the orbits of all the points of a disc have got to: d = 2^exponent * sum of term[k] u^k, where
/// u = (offset - center) / radius.
struct Series {
  static constexpr std::size_t kTerms = 16;

  [[nodiscard]] std::uint64_t iterations() const { return rebased + place.index; }

  Disc disc;
  std::array<Complex, kTerms> term{};
  std::size_t terms_that_matter = 1;
  std::int64_t exponent = 0;
  Place place;
  std::uint64_t rebased = 0;  // Iterations before the last rebase.
  double error_spent = 0;     // By linear steps, in pixels.
  bool inside = false;        // No point of the disc escapes within the limit.
};

/// The series before the first iteration, which holds for any disc.
Series initial_series(const Course& course);

/// Narrows `parent` to a disc within its own, and carries it as far as it stays within tolerance on the
/// whole of that disc.
Series refine_series(const Course& course, const Series& parent, const Disc& disc);

}  // namespace hadal
