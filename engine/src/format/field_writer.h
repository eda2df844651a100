#pragma once

#include "format/atomic_file.h"
#include "render/still.h"

namespace hadal {

/// Writes a still that was rendered with its field as an .exr file. Call it inside `Job::run`.
void write_field(AtomicFile& file, const Scene& scene, const Still& still, const Job& job);

/// The same for a keyframe of `movie`. `strip` has the keyframe's size and zoom, and one sample a pixel.
void write_exponential_map(AtomicFile& file, const Scene& strip, const Scene& movie, const Still& still,
                           const Job& job);

}  // namespace hadal
