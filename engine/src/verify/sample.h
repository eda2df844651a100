#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace hadal {

/// Counted from the top left.
struct Pixel {
  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the 0 in the generated comparison for a pointer.
  auto operator<=>(const Pixel&) const = default;

  int x = 0;
  int y = 0;
};

/// `count` different pixels, or all that there are: first the corners, where a series is weakest, and those
/// round the reference at the center; then random ones. A seed gives the same pixels on every machine.
std::vector<Pixel> sample_pixels(int width, int height, std::size_t count, std::uint64_t seed);

}  // namespace hadal
