#include <atomic>
#include <chrono>
#include <numbers>
#include <thread>

#include "hadal/hadal.h"
#include "support/catch.h"
#include "support/failure.h"
#include "support/places.h"
#include "support/scratch_folder.h"

namespace hadal::test {
namespace {

TEST_CASE("A cancel in any phase ends the render there, and writes nothing") {
  const std::string phase = GENERATE("reference", "limit", "pixels", "write");
  Scene scene = scene_at(spiral(40), 40, 1, 300, 200);
  scene.iterations.reset();
  std::atomic<bool> cancel = false;
  std::string last_phase;
  const RenderOptions options{.on_progress =
                                  [&](const Progress& progress) {
                                    last_phase = progress.phase;
                                    if (progress.phase == phase) cancel = true;
                                  },
                              .cancel = &cancel};
  const ScratchFolder folder;
  CHECK(failure(Error::Kind::interrupted, [&] { render(scene, {folder / "out.png"}, options); }) != "");
  CHECK(last_phase == phase);
  CHECK(folder.names().empty());
}

// A loop that never looks at the flag would run for days, and into the test's timeout.
TEST_CASE("A cancel reaches the inside of a single endless orbit") {
  const auto [method, depth] =
      GENERATE(std::pair{Method::plain_double, 8.0}, std::pair{Method::perturbation, 0.0},
               std::pair{Method::perturbation, 300.0}, std::pair{Method::exact, 8.0});
  // The fixed point turns by the golden angle, so the orbit neither escapes nor repeats.
  const Point siegel = cardioid_point(std::polar(1.0, 2 * std::numbers::pi * std::numbers::phi));
  const Scene scene = scene_at(siegel, depth, 1'000'000'000'000'000, 1, 1);
  std::atomic<bool> cancel = false;
  const std::jthread user([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    cancel = true;
  });
  const RenderOptions options{.method = method, .on_progress = {}, .cancel = &cancel};
  CHECK(failure(Error::Kind::interrupted, [&] { render_values(scene, options); }) != "");
}

}  // namespace
}  // namespace hadal::test
