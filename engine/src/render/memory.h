#pragma once

#include <cstdint>
#include <string_view>

#include "render/job.h"

namespace hadal {

/// Refuses work that needs more memory than the job allows, naming the amount.
void require_memory(std::uint64_t bytes, std::string_view what, const Job& job);

/// What the job allows beyond `bytes`.
std::uint64_t memory_left(std::uint64_t bytes, const Job& job);

}  // namespace hadal
