#pragma once

#include <string_view>
#include <vector>

namespace hadal {

/// The built-in formulas.
std::vector<std::string_view> formula_names();

}  // namespace hadal
