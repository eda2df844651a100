#include "verify/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <system_error>
#include <utility>

#include "format/outputs.h"
#include "format/png_reader.h"
#include "render/still.h"
#include "render/stopwatch.h"
#include "scene/refusal.h"
#include "scene/spelling.h"

namespace hadal {
namespace {

namespace fs = std::filesystem;
using Status = CaseResult::Status;

/// The message of the refusal that `work` throws, or nothing.
std::string refusal_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::bad_input) throw;
    return error.what();
  }
  return "";
}

void compare_with(const fs::path& reference, const Tolerance& tolerance, CaseImages& images,
                  CaseResult& result) {
  // A reference of the wrong size is still worth showing, but a header must not claim all the memory.
  constexpr std::uint64_t kSpareBytes = 100'000'000;
  result.message =
      refusal_of([&] { images.expected = read_png(reference, images.actual.rgb.size() + kSpareBytes); });
  if (!result.message.empty()) return;
  ImageComparison comparison = compare_images(images.expected, images.actual, tolerance);
  images.difference = std::move(comparison.difference);
  result.message = comparison.mismatch;
  if (!result.message.empty()) return;
  result.status = Status::passed;
  result.message = fmt::format("{} of {} pixels differ", comparison.differing, images.actual.rgb.size() / 3);
}

void update(const fs::path& reference, const Scene& scene, const Still& still, const VerifyOptions& options,
            const Job& job, CaseResult& result) {
  const Verification verification = verify_scene(scene, options, job);
  if (!verification.passed()) {
    const std::size_t wrong = verification.with(Verdict::Kind::wrong).size();
    result.message +=
        "; not updated, because verify " +
        (wrong > 0 ? fmt::format("finds {} of {} pixels wrong", wrong, verification.checked.size())
                   : "could judge no pixel");
    return;
  }
  write_outputs(std::array{reference}, scene, still, job);
  result.status = Status::updated;
  result.message +=
      fmt::format("; written anew, with {} pixels verified", verification.with(Verdict::Kind::right).size());
}

}  // namespace

std::vector<fs::path> list_cases(const fs::path& folder) {
  std::error_code error;
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const bool hidden = entry.path().filename().string().starts_with('.');
    if (!hidden && lower_case(entry.path().extension().string()) == ".toml") files.push_back(entry.path());
  }
  if (error) refuse(fmt::format("cannot read the folder {}: {}", folder.string(), error.message()));
  if (files.empty()) refuse(fmt::format("the folder {} holds no NAME.toml to check", folder.string()));
  std::ranges::sort(files);
  return files;
}

CaseResult check_case(const fs::path& scene_file, const CheckOptions& options, const Job& job,
                      CaseImages& images) {
  Stopwatch stopwatch;
  CaseResult result;
  result.name = scene_file.stem().string();
  const fs::path reference = fs::path(scene_file).replace_extension(".png");
  const std::string refusal = refusal_of([&] {
    const Scene scene = load_scene(scene_file);
    const Still still = render_still(scene, {.picture = true}, job);
    images.actual = still.image;
    compare_with(reference, options.tolerance, images, result);
    if (result.status == Status::failed && options.update) {
      update(reference, scene, still, options.verify, job, result);
    }
  });
  if (!refusal.empty()) result.message = refusal;
  result.seconds = stopwatch.lap();
  return result;
}

std::string_view status_name(Status status) {
  constexpr std::array<std::string_view, 3> kNames = {"passed", "updated", "failed"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::size_t count_cases(const std::vector<CaseResult>& results, Status status) {
  return static_cast<std::size_t>(std::ranges::count(results, status, &CaseResult::status));
}

}  // namespace hadal
