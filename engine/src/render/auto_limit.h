#pragma once

#include <cstdint>

#include "render/solver.h"

namespace hadal {

struct AutomaticLimit {
  std::uint64_t iterations = 0;
  /// The part of the view that neither escaped nor was shown to be inside when the search gave up.
  double undecided = 0;
};

/// Finds a limit that leaves no false black, from small previews of the view. `solver` must serve
/// the scene's center at its zoom. The limit allows for a minibrot of the reference's period, unless the
/// caller says that the reference is that of a far deeper view.
AutomaticLimit find_limit(const Scene& scene, const Solver& solver, const Job& job,
                          bool deeper_reference = false);

}  // namespace hadal
