#pragma once

#include <cstdint>
#include <string_view>

#include "format/atomic_file.h"
#include "hadal/render.h"
#include "render/job.h"

namespace hadal {

/// The size of the file without its comment. The format holds it in 32 bits.
std::uint64_t bmp_bytes(int width, int height);

/// An uncompressed 24-bit Windows bitmap. `comment` follows the pixels, where other readers ignore it.
void write_bmp(AtomicFile& file, const Image& image, std::string_view comment, const Job& job);

}  // namespace hadal
