#pragma once

#include <span>
#include <string_view>

#include "color/spaces.h"
#include "format/atomic_file.h"
#include "hadal/render.h"
#include "render/job.h"

namespace hadal {

/// An 8-bit sRGB PNG with `comment` (ASCII) in a text chunk. The bytes do not depend on the thread count.
/// Call it inside `Job::run`.
void write_png(AtomicFile& file, const Image& image, std::string_view comment, const Job& job);

/// The same with 16 bits, from rows of `width` colors.
void write_png16(AtomicFile& file, std::span<const Color> light, int width, std::string_view comment,
                 const Job& job);

}  // namespace hadal
