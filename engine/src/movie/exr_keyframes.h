// The keyframes of a zoom as Kalles Fraktaler stores them for zoomasm: exponential maps in .exr files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "hadal/render.h"

namespace hadal {

struct ExrKeyframes {
  int width = 0;
  int height = 0;
  std::vector<std::string> zooms;  // Of each file, from the deepest. Each is half the one before.
  std::vector<std::string> names;
  std::uint64_t iterations = 0;  // Once they are written.
  std::vector<std::string> warnings;
};

/// Those for a movie of the scene's size that ends at its view. Iterates nothing.
ExrKeyframes plan_exr_keyframes(const Scene& scene);

/// Makes the folder, and writes each file atomically.
ExrKeyframes write_exr_keyframes(const Scene& scene, const std::filesystem::path& folder,
                                 const RenderOptions& options);

}  // namespace hadal
