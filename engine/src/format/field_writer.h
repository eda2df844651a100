#pragma once

#include "format/atomic_file.h"
#include "render/still.h"

namespace hadal {

/// Writes a still that was rendered with its field as an .exr file. Call it inside `Job::run`.
void write_field(AtomicFile& file, const Scene& scene, const Still& still, const Job& job);

}  // namespace hadal
