// Regression checks: each NAME.toml of a folder against its NAME.png.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "render/job.h"
#include "verify/compare.h"
#include "verify/verify.h"

namespace hadal {

struct CheckOptions {
  Tolerance tolerance;
  /// Replace a reference that does not match, if its scene passes `verify`.
  bool update = false;
  VerifyOptions verify;
};

struct CaseResult {
  enum class Status { passed, updated, failed };

  std::string name;
  Status status = Status::failed;
  std::string message;
  double seconds = 0;
};

/// Each is empty if there was none to be had.
struct CaseImages {
  Image expected;
  Image actual;
  Image difference;
};

/// The folder's scene files, sorted. Refuses a folder that has none.
std::vector<std::filesystem::path> list_cases(const std::filesystem::path& folder);

/// A bad scene or reference fails its case, and throws nothing. Call it inside `Job::run`.
CaseResult check_case(const std::filesystem::path& scene_file, const CheckOptions& options, const Job& job,
                      CaseImages& images);

std::string_view status_name(CaseResult::Status status);

std::size_t count_cases(const std::vector<CaseResult>& results, CaseResult::Status status);

}  // namespace hadal
