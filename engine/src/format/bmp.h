#pragma once

#include <cstdint>

#include "format/atomic_file.h"
#include "hadal/render.h"
#include "render/job.h"

namespace hadal {

/// The size of the file. The format holds it in 32 bits.
std::uint64_t bmp_bytes(int width, int height);

/// An uncompressed 24-bit Windows bitmap.
void write_bmp(AtomicFile& file, const Image& image, const Job& job);

}  // namespace hadal
