#include <array>
#include <cmath>

#include "exactness.h"
#include "hadal/hadal.h"
#include "render/layout.h"
#include "support/catch.h"
#include "support/places.h"
#include "verify/compare.h"

namespace hadal::test {
namespace {

// From the sRGB standard.
double light_of(int level) {
  const double value = level / 255.0;
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

double level_of(double light) {
  return 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055);
}

TEST_CASE("A pixel's samples are averaged in linear light") {
  constexpr int samples = 4;
  constexpr int height = 40;
  const Point center{"-0.75", "0.013"};
  Scene scene = scene_at(center, 0, 12, 60, height);
  std::array<double, samples> right{};
  std::array<double, samples> up{};
  GridLayout(View{}, 1, 1, samples).place({0, 0, 1, 1}, right.data(), up.data());
  std::vector<Image> parts;
  for (std::size_t i = 0; i < samples; ++i) {
    const Point moved = center.moved(std::complex(right[i], up[i]) * (4.0 / height), 0);
    parts.push_back(render_image(scene_at(moved, 0, 12, 60, height)));
  }
  scene.samples = samples;
  const Image whole = render_image(scene);

  int telling = 0;
  for (std::size_t i = 0; i < whole.rgb.size(); ++i) {
    double light = 0;
    double level = 0;
    bool clipped = false;
    for (const Image& part : parts) {
      light += light_of(part.rgb[i]) / samples;
      level += part.rgb[i] / double{samples};
      clipped = clipped || part.rgb[i] == 255;
    }
    if (clipped) continue;
    REQUIRE(static_cast<double>(whole.rgb[i]) == Approx(level_of(light)).margin(2));
    telling += level_of(light) - level > 10 ? 1 : 0;
  }
  CHECK(telling > 30);
}

TEST_CASE("A turned, reflected and anti-aliased picture is the direct path's") {
  for (const double depth : {2.0, 18.0}) {
    Scene scene = scene_at(Point{"0", "1"}.moved({0.6, 0.2}, depth), depth, 1000, 41, 27);
    scene.view.rotate = 33;
    scene.view.reflect = true;
    scene.samples = 5;
    const Image expected = render_image(scene, {.method = Method::exact, .on_progress = {}});
    CHECK(compare_images(expected, render_image(scene)).mismatch == "");
  }
}

}  // namespace
}  // namespace hadal::test
