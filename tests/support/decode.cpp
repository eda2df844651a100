#include "support/decode.h"

#include <fmt/core.h>
#include <png.h>

#include <csetjmp>
#include <cstring>
#include <stdexcept>

namespace hadal::test {
namespace {

void read_bytes(png_structp reader, png_bytep out, std::size_t size) {
  auto& rest = *static_cast<std::string_view*>(png_get_io_ptr(reader));
  if (rest.size() < size) png_error(reader, "the file is cut short");
  std::memcpy(out, rest.data(), size);
  rest.remove_prefix(size);
}

// libpng reports an error by a long jump, so this function holds nothing with a destructor.
bool read_whole(png_structp reader, png_infop info, std::string_view* bytes) {
  if (setjmp(png_jmpbuf(reader)) != 0) return false;
  png_set_read_fn(reader, bytes, read_bytes);
  png_set_user_limits(reader, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  png_set_benign_errors(reader, 0);
  png_read_png(reader, info, PNG_TRANSFORM_IDENTITY, nullptr);
  return bytes->empty() && png_get_color_type(reader, info) == PNG_COLOR_TYPE_RGB;
}

}  // namespace

Png decode_png(std::string_view bytes) {
  png_structp reader =
      png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr,
                             [](png_structp from, const char* warning) { png_error(from, warning); });
  png_infop info = png_create_info_struct(reader);
  const bool is_sound = read_whole(reader, info, &bytes);
  Png png;
  if (is_sound) {
    Image& image = png.image;
    image.width = static_cast<int>(png_get_image_width(reader, info));
    image.height = static_cast<int>(png_get_image_height(reader, info));
    png_bytepp rows = png_get_rows(reader, info);
    for (int y = 0; y < image.height; ++y) {
      image.rgb.insert(image.rgb.end(), rows[y], rows[y] + png_get_rowbytes(reader, info));
    }
    png_textp text = nullptr;
    if (png_get_text(reader, info, &text, nullptr) == 1) png.comment = text->text;
    png.bit_depth = png_get_bit_depth(reader, info);
    png.is_srgb = png_get_valid(reader, info, PNG_INFO_sRGB) != 0;
  }
  png_destroy_read_struct(&reader, &info, nullptr);
  if (!is_sound) throw std::runtime_error("not a sound RGB PNG");
  return png;
}

std::vector<double> decode_npy(std::string_view bytes, int width, int height) {
  using namespace std::string_view_literals;
  const std::string shape =
      fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {}), }}", height, width);
  const std::size_t start =
      10 + static_cast<unsigned char>(bytes.at(8)) + 256 * static_cast<unsigned char>(bytes.at(9));
  std::vector<double> values(static_cast<std::size_t>(width) * height);
  if (!bytes.starts_with("\x93NUMPY\x01\x00"sv) || !bytes.substr(10).starts_with(shape) || start % 64 != 0 ||
      bytes.at(start - 1) != '\n' || bytes.size() != start + values.size() * sizeof(double)) {
    throw std::runtime_error("not a .npy file with the header " + shape);
  }
  std::memcpy(values.data(), &bytes[start], bytes.size() - start);
  return values;
}

}  // namespace hadal::test
