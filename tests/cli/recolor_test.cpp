#include "process.h"
#include "support/catch.h"
#include "support/decode.h"

namespace hadal::test {
namespace {

using Catch::Matchers::ContainsSubstring;

TEST_CASE("A preset wins over files, and flags over it in any order") {
  const ScratchFolder folder;
  CHECK_THAT(run_hadal(folder, "presets").out, ContainsSubstring("\nspirals "));
  folder.write("gray.toml", run_hadal(folder, "presets gray").out);
  folder.write("mine.toml", "[view]\nzoom = 7\nrotate = 30\n[look]\noffset = 0.5\n");
  REQUIRE(run_hadal(folder, "render --size 30x20 --preset gray mine.toml -o a.png").status == 0);
  REQUIRE(run_hadal(folder, "render gray.toml --size 30x20 --offset 0.5 -o b.png").status == 0);
  CHECK((folder.read("a.png") == folder.read("b.png")));
  CHECK_THAT(run_hadal(folder, "render --preset grey -o c.png").err,
             ContainsSubstring("did you mean 'gray'"));
}

TEST_CASE("recolor starts from the field's own look, and takes no place from a look file") {
  const ScratchFolder folder;
  const std::string scene = "render --size 30x20 --coloring classic --palette kelp ";
  REQUIRE(run_hadal(folder, scene + "-o a.exr").status == 0);
  REQUIRE(run_hadal(folder, scene + "--density 3 --offset 0.25 -o a.png").status == 0);
  folder.write("look.toml", "[view]\nzoom = 7\n[look]\ndensity = 3\n");
  const Outcome done = run_hadal(folder, "recolor a.exr look.toml --offset 0.25 -o b.png b.jpg --json");
  CHECK_THAT(done.out, ContainsSubstring(R"("files":["b.png","b.jpg"])"));
  CHECK((decode_png(folder.read("a.png")).image.rgb == decode_png(folder.read("b.png")).image.rgb));

  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {"a.exr --coloring stars -o c.png", "a.exr: the channel TRAP"},
           {"a.exr --zoom 3 -o c.png", "unknown flag '--zoom'"},
           {"a.exr -o c.npy", "pictures only"},
           {"a.png -o c.png", "a.png: not a sound EXR"},
           {"-o c.png", "no field"},
       }) {
    const Outcome refused = run_hadal(folder, "recolor " + arguments);
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, ContainsSubstring(cause));
  }
  CHECK(run_hadal(folder, "recolor a.exr -o c.png --max-memory 1K").status == 3);
  CHECK(folder.names() == Names{"a.exr", "a.png", "b.jpg", "b.png", "look.toml"});
}

}  // namespace
}  // namespace hadal::test
