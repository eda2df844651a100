#pragma once

#include <span>

#include "format/atomic_file.h"
#include "render/job.h"

namespace hadal {

/// NumPy format 1.0: little-endian doubles of shape (height, width).
void write_npy(AtomicFile& file, std::span<const double> values, int width, int height, const Job& job);

}  // namespace hadal
