#include "verify/sample.h"

#include <algorithm>
#include <random>
#include <set>

namespace hadal {

std::vector<Pixel> sample_pixels(int width, int height, std::size_t count, std::uint64_t seed) {
  const std::uint64_t area = static_cast<std::uint64_t>(width) * static_cast<std::uint64_t>(height);
  count = std::min<std::uint64_t>(count, area);
  std::vector<Pixel> pixels;
  std::set<Pixel> taken;
  const auto add = [&](int x, int y) {
    const Pixel pixel{std::clamp(x, 0, width - 1), std::clamp(y, 0, height - 1)};
    if (pixels.size() < count && taken.insert(pixel).second) pixels.push_back(pixel);
  };
  for (const int y : {0, height - 1}) {
    for (const int x : {0, width - 1}) add(x, y);
  }
  for (const int down : {0, -1, 1}) {
    for (const int right : {0, -1, 1}) add(width / 2 + right, height / 2 + down);
  }
  // The standard fixes the generator's numbers, but not what a distribution makes of them.
  std::mt19937_64 random(seed);
  while (pixels.size() < count) {
    const std::uint64_t index = random() % area;
    add(static_cast<int>(index % width), static_cast<int>(index / width));
  }
  return pixels;
}

}  // namespace hadal
