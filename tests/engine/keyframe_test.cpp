#include <cmath>
#include <numbers>

#include "movie/dive.h"
#include "support/catch.h"
#include "support/places.h"
#include "support/scratch_folder.h"

namespace hadal::test {
namespace {

TEST_CASE("A strip's discs hold their samples and their quarters' discs") {
  const StripLayout layout({.number = 0, .columns = 132, .rows = 15});
  for (int side = 2; side <= 256; side *= 2) {
    for (int x = 0; x < layout.width(); x += side) {
      const Disc disc = layout.disc(x, 0, side);
      for (int i = 0; i < 4; ++i) {
        const Disc quarter = layout.disc(x + i % 2 * side / 2, i / 2 * side / 2, side / 2);
        REQUIRE(std::abs(quarter.center - disc.center) + quarter.radius <= disc.radius * (1 + 1e-12));
      }
      double re = 0;
      double im = 0;
      layout.place({x, 0, 1, 1}, &re, &im);
      REQUIRE(std::abs(Complex(re, im) - disc.center) <= disc.radius);
    }
  }
}

TEST_CASE("Keyframes hold the values of direct iteration, on every core") {
  const Point center = spiral(340);
  Scene scene = scene_at(center, 330, 100'000, 64, 36);
  scene.samples = 4;
  const Job job({});
  Dive dive(scene, 1100, Method::automatic);
  dive.prepare(0, job);
  const ScratchFolder folder;
  for (const std::int64_t number : {0, 20, 40, 700, 1099, 1105}) {
    const Buffer<std::byte> bytes = dive.render(
        number, [](double) {}, job);
    store_file(folder / "key", {bytes.data(), bytes.size()}, job);
    const Keyframe keyframe(folder / "key", dive.spec(number));
    REQUIRE(keyframe.is_whole());
    CHECK_FALSE(Keyframe(folder / "key", dive.spec(number + 1)).is_whole());

    const StripShape shape = keyframe.shape();
    for (int i = 0; i < 3; ++i) {
      const int row = i * (shape.rows - 1) / 2;
      const int column = (2 - i) * (shape.columns - 1) / 2;
      Field field;
      keyframe.read_row(row, field);
      // The sample as a picture of one pixel, which is as wide as the strip's finest cell.
      const double depth = static_cast<double>(number) * std::log10(2.0);
      const Complex offset = std::polar(std::exp2(-(row + 0.5) / shape.rows),
                                        2 * std::numbers::pi * (column + 0.5) / shape.columns);
      const Scene pixel = scene_at(center.moved(offset, depth), depth + 3, 100'000, 1, 1);
      RenderOptions direct;
      direct.method = Method::exact;
      const double truth = render_values(pixel, direct)[0];
      const double distance = std::hypot(field.distance_re[column], field.distance_im[column]);
      INFO("strip " << number << ", row " << row << ": " << field.smooth[column] << " against " << truth);
      CHECK((field.smooth[column] == truth ||
             std::abs(field.smooth[column] - truth) <= 0.001 + 0.001 / (std::numbers::ln2 * distance)));
    }
  }
}

TEST_CASE("Automatic limits leave no false black on the way to a minibrot, and stay low far from it") {
  const Minibrot minibrot = minibrot_near(slow_spiral(40), 12);
  Scene scene = scene_at(minibrot.nucleus, minibrot.depth, 1, 32, 18);
  scene.iterations.reset();
  const std::int64_t deepest = std::llround(minibrot.depth * std::log2(10));
  const Job job({});
  const ScratchFolder folder;
  Dive automatic(scene, deepest, Method::automatic);
  automatic.prepare(0, job);
  scene.iterations = 10'000 * minibrot.period;
  Dive generous(scene, deepest, Method::automatic);
  generous.prepare(0, job);

  const auto count_black = [&](Dive& dive, std::int64_t number) {
    const Buffer<std::byte> bytes = dive.render(
        number, [](double) {}, job);
    store_file(folder / "key", {bytes.data(), bytes.size()}, job);
    const Keyframe keyframe(folder / "key", dive.spec(number));
    std::ptrdiff_t black = 0;
    Field field;
    for (int row = 0; row < keyframe.shape().rows; ++row) {
      keyframe.read_row(row, field);
      black += std::ranges::count(field.smooth, HUGE_VAL);
    }
    return black;
  };
  for (std::int64_t number = deepest + 2; number > 12; number -= 3) {
    INFO("strip " << number);
    CHECK(count_black(automatic, number) - count_black(generous, number) <= 1);
  }
  count_black(automatic, 20);
  CHECK(Keyframe(folder / "key", automatic.spec(20)).limit() < 100 * minibrot.period);
}

}  // namespace
}  // namespace hadal::test
