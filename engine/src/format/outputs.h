// The files that a still is written to.
#pragma once

#include <filesystem>
#include <span>

#include "render/still.h"

namespace hadal {

bool has_output_extension(const std::filesystem::path& file);

/// What must be rendered for these files. Refuses an unknown extension or a path that cannot be written.
StillRequest check_outputs(std::span<const std::filesystem::path> files);

/// No file replaces its target until all are written. Call it inside `Job::run`.
void write_outputs(std::span<const std::filesystem::path> files, const Scene& scene, const Still& still,
                   const Job& job);

}  // namespace hadal
