#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "verify/check.h"

namespace hadal {

void write_junit(const std::filesystem::path& file, std::string_view suite,
                 const std::vector<CaseResult>& results);

}  // namespace hadal
