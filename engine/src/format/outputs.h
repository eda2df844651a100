// The files that a still is written to.
#pragma once

#include <filesystem>
#include <span>

#include "render/still.h"

namespace hadal {

bool has_output_extension(const std::filesystem::path& file);

/// What must be rendered for these files. Refuses an unknown extension, a path that cannot be written,
/// and a size that the format cannot hold.
StillRequest check_outputs(std::span<const std::filesystem::path> files, const Scene& scene);

/// No file replaces its target until all are written. Call it inside `Job::run`.
void write_outputs(std::span<const std::filesystem::path> files, const Scene& scene, const Still& still,
                   const Job& job);

/// The same, with `comment` in the pictures in place of the scene's text.
void write_outputs(std::span<const std::filesystem::path> files, const Scene& scene, const Still& still,
                   std::string_view comment, const Job& job);

}  // namespace hadal
