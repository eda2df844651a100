#pragma once

#include <filesystem>
#include <span>

#include "hadal/render.h"
#include "render/job.h"

namespace hadal {

/// From an .exr field to picture files. The style must be valid. Call it inside `Job::run`.
RenderReport recolor_field(const std::filesystem::path& field, const Scene& style,
                           std::span<const std::filesystem::path> files, const Job& job);

}  // namespace hadal
