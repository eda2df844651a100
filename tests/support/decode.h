// Reads what Hadal writes, with none of Hadal's code.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "hadal/render.h"

namespace hadal::test {

struct Png {
  Image image;
  std::string comment;
  bool is_srgb = false;
  int bit_depth = 0;  // At 16, `image` has two bytes for each level, the high one first.
};

/// By libpng. Throws at any error or warning, a wrong checksum included.
Png decode_png(std::string_view bytes);

/// Throws unless the bytes are NumPy format 1.0 and hold doubles of shape (height, width).
std::vector<double> decode_npy(std::string_view bytes, int width, int height);

}  // namespace hadal::test
