#pragma once

#include <cstddef>
#include <vector>

namespace hadal {

/// What iteration found at each sample. A channel that was not asked for is empty.
struct Field {
  /// The smooth value, or infinity where the sample did not escape.
  std::vector<double> smooth;
  /// A vector along the plane's axes that points away from the set. Its length is the distance
  /// estimate in pixels. It is zero where the sample did not escape.
  std::vector<float> distance_re;
  std::vector<float> distance_im;
  /// How many of the samples that did not escape were stopped by the limit, not found to be inside.
  std::size_t undecided = 0;
};

}  // namespace hadal
