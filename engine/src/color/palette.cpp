#include "color/palette.h"

#include <algorithm>
#include <cstdint>
#include <string>

#include "color/names.h"
#include "color/spaces.h"
#include "hadal/error.h"

namespace hadal {
namespace {

struct Gradient {
  std::string_view name;
  std::vector<std::uint32_t> stops;  // sRGB, evenly spaced round the cycle.
};

// None goes near black, which is left to the set itself and to the shading.
const std::vector<Gradient>& gradients() {
  static const std::vector<Gradient> all{
      {"abyss", {0xee7430, 0xb82f4c, 0x5e2a80, 0x1b3a86, 0x1c78b8, 0x2fb5c4, 0xb5ead9, 0xfff3d1, 0xfbbf4f}},
      {"ember", {0x4a1428, 0x9c1f2e, 0xe2532b, 0xf9a03a, 0xffe9a8, 0xe8b27a, 0x8f4a3c}},
      {"glacier", {0x16305c, 0x2563a8, 0x57a9dd, 0xbfe6f5, 0xffffff, 0x9db8d9, 0x4c5c9c}},
      {"kelp", {0x123f3c, 0x1d7a5a, 0x62b45c, 0xd5e37a, 0xfff6cf, 0xc99a4e, 0x5f5a34}},
      {"orchid", {0x35205f, 0x7a33a3, 0xd1519f, 0xff9db0, 0xffeede, 0x9fd0ea, 0x4a68c2}},
      {"copper", {0x3b2620, 0x8a4a2b, 0xd68a52, 0xffe3bd, 0x9fd6c6, 0x3a9188, 0x22505a}},
      {"spectrum", {0xe5484d, 0xf5a038, 0xf2e25c, 0x58c26d, 0x2fb7d6, 0x4468dd, 0xa653cf}},
      {"silver", {0x41454d, 0x9297a1, 0xf7f7f4, 0xa39f98}},
  };
  return all;
}

Triple oklab_of(std::uint32_t srgb) {
  const auto channel = [srgb](int shift) { return linear_from_srgb(((srgb >> shift) & 0xff) / 255.0); };
  return oklab_from_linear({channel(16), channel(8), channel(0)});
}

/// A Catmull-Rom spline in Oklab: straight lines would show a crease at each stop.
Palette spline_through(const std::vector<std::uint32_t>& srgb) {
  std::vector<Triple> stops(srgb.size());
  std::ranges::transform(srgb, stops.begin(), oklab_of);
  Palette palette(kPaletteSize);
  for (std::size_t entry = 0; entry < kPaletteSize; ++entry) {
    const std::size_t before = entry * stops.size() / kPaletteSize + stops.size() - 1;
    const double t = static_cast<double>(entry * stops.size() % kPaletteSize) / kPaletteSize;
    const std::array<double, 4> weights{t * (-1 + t * (2 - t)), 2 + t * t * (3 * t - 5),
                                        t * (1 + t * (4 - 3 * t)), t * t * (t - 1)};
    Triple lab{};
    for (std::size_t k = 0; k < weights.size(); ++k) {
      for (std::size_t c = 0; c < 3; ++c) lab[c] += 0.5 * weights[k] * stops[(before + k) % stops.size()][c];
    }
    const Triple rgb = linear_from_oklab(lab);
    for (std::size_t c = 0; c < 3; ++c) palette[entry][c] = static_cast<float>(std::clamp(rgb[c], 0.0, 1.0));
  }
  return palette;
}

}  // namespace

std::vector<std::string_view> palette_names() {
  std::vector<std::string_view> names(gradients().size());
  std::ranges::transform(gradients(), names.begin(), &Gradient::name);
  return names;
}

Palette make_palette(std::string_view name) {
  const auto gradient = std::ranges::find(gradients(), name, &Gradient::name);
  if (gradient == gradients().end())
    throw Error(Error::Kind::bad_input, "unknown palette " + std::string(name));
  return spline_through(gradient->stops);
}

}  // namespace hadal
