// Black must mean inside.
#include <cmath>
#include <numbers>

#include "exactness.h"
#include "hadal/hadal.h"
#include "support/catch.h"
#include "support/places.h"

namespace hadal::test {
namespace {

constexpr std::uint64_t kEndless = 1'000'000'000'000'000;

/// The pixels that did not escape, but have a neighbor in their row that did.
std::vector<Pixel> black_edge(const Scene& scene) {
  const std::vector<double> values = render_values(scene);
  std::vector<Pixel> edge;
  for (int y = 0; y < scene.height; ++y) {
    const double* row = &values[static_cast<std::size_t>(y) * scene.width];
    for (int x = 1; x + 1 < scene.width; ++x) {
      if (std::isinf(row[x]) && (std::isfinite(row[x - 1]) || std::isfinite(row[x + 1])))
        edge.push_back({x, y});
    }
  }
  return edge;
}

void check_black_edge_stays(const Scene& scene, std::uint64_t limit) {
  const std::vector<Pixel> edge = black_edge(scene);
  REQUIRE(edge.size() > 10);
  const DirectView direct(scene, Arithmetic::mpfr);
  for (const auto [x, y] : edge) {
    INFO("hadal verify " << flags_of(scene) << " --pixel=" << x << "," << y);
    CHECK(std::isinf(direct.pixel(x, y, limit).smooth));
  }
}

TEST_CASE("Orbits that all but stop in a parabolic gate are not taken for cycles") {
  const double gap = GENERATE(1e-2, 1e-4, 3e-6);
  // Both gates take pi / gap iterations. The set is gap^3 away from the first, and gap^2 from the second.
  const double depth = -3 * std::log10(gap) + GENERATE(1.5, 12.0);
  for (const Point& point :
       {Point{"0.25", "0"}.moved(gap * gap, 0), Point{"-0.75", "0"}.moved({0, gap}, 0)}) {
    const Scene scene = scene_at(point, depth, static_cast<std::uint64_t>(100 / gap), 5, 3);
    INFO(flags_of(scene));
    for (const double value : render_values(scene)) {
      CHECK(value == Approx(std::numbers::pi / gap).epsilon(0.01).margin(10));
    }
  }
}

TEST_CASE("The plain core does not take a parabolic gate for a cycle") {
  const std::vector<double> values = render_values(scene_at({"0.250000000001", "0"}, 3, kEndless, 1, 1));
  CHECK(values[0] == Approx(std::numbers::pi * 1e6).epsilon(0.001));
}

TEST_CASE("Orbits that linger on a repelling cycle are not taken for cycles") {
  // These land on a cycle and repeat it to many digits before they leave.
  for (const double depth : {8.0, 13.0, 15.0, 17.0, 40.0}) {
    for (const Point& center : {Point{"0", "1"}, spiral(depth), slow_spiral(depth)}) {
      const Scene scene = scene_at(center.moved({1e-4, 1e-4}, depth), depth, kEndless, 65, 41);
      INFO(flags_of(scene));
      for (const double value : render_values(scene)) REQUIRE(std::isfinite(value));
    }
  }
}

TEST_CASE("Interior detection ends a view with no limit, and marks no pixel that escapes") {
  const Minibrot minibrot = minibrot_near({"0", "1"}, 7);
  check_black_edge_stays(scene_at({"-0.75", "0"}, 0.2, kEndless, 48, 32), 100'000);
  check_black_edge_stays(scene_at(minibrot.at(-0.75), minibrot.depth + 0.2, kEndless, 30, 20), 100'000);
}

TEST_CASE("The automatic limit leaves no false black round a minibrot", "[slow]") {
  const Minibrot minibrot = minibrot_near({"0", "1"}, GENERATE(3, 20));
  Scene scene = scene_at(minibrot.at({-0.7, 0.03}), minibrot.depth + 0.2, 1, 30, 20);
  scene.iterations.reset();
  check_black_edge_stays(scene, 10 * report_of(scene).iterations);
}

TEST_CASE("The automatic limit waits for one slow pixel among hundreds") {
  // Pixels 1e-6 apart, right of the cusp. The first takes 310,000 iterations, and no other over 3,200.
  Scene scene = scene_at({"0.2501500001", "0"}, std::log10(4e6), 1, 301, 1);
  scene.iterations.reset();
  CHECK(render_values(scene)[0] == Approx(std::numbers::pi * 1e5).epsilon(0.001));
}

TEST_CASE("The automatic limit leaves no black in a view that is outside the set") {
  // They take 310,000, 31,000 and 23,000 iterations.
  for (Scene scene :
       {scene_at({"0.2500000001", "0"}, 17, 1, 16, 10), scene_at({"-0.75", "0.0001"}, 10, 1, 16, 10),
        scene_at(slow_spiral(300), 300, 1, 200, 120)}) {
    scene.iterations.reset();
    INFO(flags_of(scene));
    for (const double value : render_values(scene)) REQUIRE(std::isfinite(value));
  }
}

}  // namespace
}  // namespace hadal::test
