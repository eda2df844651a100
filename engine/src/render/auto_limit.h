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
/// With a `shift`, the scene's center lies that many pixels from the solver's.
AutomaticLimit find_limit(const Scene& scene, const Solver& solver, const Job& job,
                          bool deeper_reference = false, Complex shift = {});

/// The limit that the search starts from.
std::uint64_t first_limit(const Scene& scene, const Solver& solver, bool deeper_reference = false);

}  // namespace hadal
