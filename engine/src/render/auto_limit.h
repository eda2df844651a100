#pragma once

#include <cstdint>

#include "render/job.h"
#include "skip/course.h"

namespace hadal {

struct AutomaticLimit {
  std::uint64_t iterations = 0;
  /// The part of the view that neither escaped nor was shown to be inside when the search gave up.
  double undecided = 0;
};

/// Finds a limit that leaves no false black, from small previews of the view. `course.limit` is the
/// highest that it may choose.
AutomaticLimit find_limit(const Scene& scene, Course course, const Job& job);

}  // namespace hadal
