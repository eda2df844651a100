// Catch2 of either major version, with `Approx` and the matchers under their version 3 names.
#pragma once

#if HADAL_CATCH_VERSION >= 3

#include <catch2/catch_all.hpp>

using Catch::Approx;

#else

#include <catch2/catch.hpp>

namespace Catch {

using Detail::Approx;

namespace Matchers {

// NOLINTNEXTLINE(readability-identifier-naming): Catch2 chose the name.
inline auto ContainsSubstring(const std::string& text) {
  return Contains(text);
}

}  // namespace Matchers
}  // namespace Catch

#endif
