#pragma once

#include <string_view>
#include <vector>

namespace hadal {

/// The values that `Look::palette` and `Look::coloring` can take.
std::vector<std::string_view> palette_names();
std::vector<std::string_view> coloring_names();

}  // namespace hadal
