// The flat TOML location files of rust-fractal.
#pragma once

#include <vector>

#include "format/toml_entries.h"
#include "hadal/scene.h"

namespace hadal {

bool is_rust_fractal_location(const std::vector<Entry>& entries);

void read_rust_fractal_location(const std::vector<Entry>& entries, Scene& scene);

}  // namespace hadal
