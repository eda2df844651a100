#pragma once

#include <string_view>

#include "format/atomic_file.h"
#include "hadal/render.h"
#include "render/job.h"

namespace hadal {

inline constexpr int kMaxJpegSide = 65500;

/// A baseline JPEG with full-resolution color, and `comment` in as many COM segments as it takes.
void write_jpeg(AtomicFile& file, const Image& image, int quality, std::string_view comment, const Job& job);

}  // namespace hadal
