#pragma once

#include <string_view>

#include "format/atomic_file.h"
#include "hadal/render.h"
#include "render/job.h"

namespace hadal {

/// An 8-bit sRGB PNG with `comment` (ASCII) in a text chunk. The bytes do not depend on the thread count.
/// Call it inside `Job::run`.
void write_png(AtomicFile& file, const Image& image, std::string_view comment, const Job& job);

}  // namespace hadal
