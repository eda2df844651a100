// libpng compresses on one thread, so the few chunks that a picture needs are put together here.
#include "format/png.h"

#include <tbb/parallel_pipeline.h>
#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <new>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace hadal {
namespace {

using Bytes = std::vector<std::uint8_t>;

// Small enough to stay in the cache between filtering and compressing.
constexpr std::size_t strip_bytes = std::size_t{256} << 10;

struct Rows {
  int width;
  int height;
  std::size_t pixel_bytes;
  /// The bytes of a row, which it may put in `room`.
  std::function<const std::uint8_t*(std::size_t y, Bytes& room)> get;
};

void append_big_endian(Bytes& bytes, std::uint64_t value) {
  for (const int shift : {24, 16, 8, 0}) bytes.push_back(static_cast<std::uint8_t>(value >> shift));
}

Bytes chunk(std::string_view type, const Bytes& data) {
  Bytes bytes;
  bytes.reserve(data.size() + 12);
  append_big_endian(bytes, data.size());
  for (const char letter : type) bytes.push_back(letter);
  bytes.insert(bytes.end(), data.begin(), data.end());
  append_big_endian(bytes, crc32_z(0, bytes.data() + 4, bytes.size() - 4));
  return bytes;
}

// In 16 bits and without branches, so that the compiler vectorizes the loop that calls it.
std::uint8_t paeth_prediction(std::int16_t left, std::int16_t above, std::int16_t corner) {
  const auto magnitude = [](int value) {
    return std::max(static_cast<std::int16_t>(value), static_cast<std::int16_t>(-value));
  };
  const std::int16_t from_left = magnitude(above - corner);
  const std::int16_t from_above = magnitude(left - corner);
  const std::int16_t from_corner = magnitude(left + above - 2 * corner);
  const std::int16_t other = from_above <= from_corner ? above : corner;
  return static_cast<std::uint8_t>(from_left <= std::min(from_above, from_corner) ? left : other);
}

// Writes the filter's type and then `size` bytes.
void filter_row(const std::uint8_t* row, const std::uint8_t* above, std::size_t size, std::size_t pixel_bytes,
                std::uint8_t* out) {
  constexpr std::uint8_t paeth_filter = 4;
  *out++ = paeth_filter;
  for (std::size_t i = 0; i < pixel_bytes; ++i) out[i] = row[i] - above[i];
  for (std::size_t i = pixel_bytes; i < size; ++i) {
    out[i] = row[i] - paeth_prediction(row[i - pixel_bytes], above[i], above[i - pixel_bytes]);
  }
}

// Deflate blocks that end on a byte boundary and leave the stream open, so that strips can be joined.
Bytes deflate_strip(Bytes& data) {
  constexpr int raw_window_bits = -15;
  constexpr int memory_level = 8;
  // The bound covers a finished stream, which a flushed one can pass by a few bytes.
  Bytes packed(deflateBound(nullptr, data.size()) + 16);
  z_stream stream{};
  if (deflateInit2(&stream, 1, Z_DEFLATED, raw_window_bits, memory_level, Z_RLE) != Z_OK)
    throw std::bad_alloc();
  stream.next_in = data.data();
  stream.avail_in = static_cast<uInt>(data.size());
  stream.next_out = packed.data();
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_SYNC_FLUSH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

struct Strip {
  Bytes chunk;
  std::size_t end_row = 0;
  uLong checksum = 0;  // Adler-32 of the filtered bytes.
  z_off_t filtered_size = 0;
};

Strip encode_strip(const Rows& image, std::size_t first_row, std::size_t end_row) {
  const std::size_t row_bytes = image.pixel_bytes * image.width;
  Bytes room;
  Bytes room_above(first_row == 0 ? row_bytes : 0);
  const std::uint8_t* above = first_row == 0 ? room_above.data() : image.get(first_row - 1, room_above);
  Bytes filtered((end_row - first_row) * (row_bytes + 1));
  for (std::size_t y = first_row; y < end_row; ++y) {
    const std::uint8_t* row = image.get(y, room);
    filter_row(row, above, row_bytes, image.pixel_bytes, &filtered[(y - first_row) * (row_bytes + 1)]);
    above = row;
    room.swap(room_above);
  }
  return {chunk("IDAT", deflate_strip(filtered)), end_row, adler32_z(1, filtered.data(), filtered.size()),
          static_cast<z_off_t>(filtered.size())};
}

void write(AtomicFile& file, const Bytes& bytes) {
  file.write(std::as_bytes(std::span(bytes)));
}

void write_pixels(AtomicFile& file, const Rows& image, const Job& job) {
  const std::size_t height = image.height;
  const std::size_t strip_rows = std::max<std::size_t>(1, strip_bytes / (image.pixel_bytes * image.width));
  std::size_t next_row = 0;
  uLong checksum = 1;

  const auto next_strip = [&](tbb::flow_control& flow) {
    if (next_row >= height) flow.stop();
    return std::exchange(next_row, next_row + strip_rows);
  };
  const auto encode = [&](std::size_t row) {
    job.check_cancel();
    return encode_strip(image, row, std::min(height, row + strip_rows));
  };
  const auto append = [&](const Strip& strip) {
    write(file, strip.chunk);
    checksum = adler32_combine(checksum, strip.checksum, strip.filtered_size);
    job.progress("write", static_cast<double>(strip.end_row) / static_cast<double>(height));
  };

  write(file, chunk("IDAT", {0x78, 0x01}));  // The zlib header.
  tbb::parallel_pipeline(static_cast<std::size_t>(job.threads()) * 2,
                         tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, next_strip) &
                             tbb::make_filter<std::size_t, Strip>(tbb::filter_mode::parallel, encode) &
                             tbb::make_filter<Strip, void>(tbb::filter_mode::serial_in_order, append));
  Bytes ending = {0x03, 0x00};  // An empty last block.
  append_big_endian(ending, checksum);
  write(file, chunk("IDAT", ending));
}

void write_rows(AtomicFile& file, const Rows& image, std::string_view comment, const Job& job) {
  Bytes header;
  append_big_endian(header, image.width);
  append_big_endian(header, image.height);
  header.push_back(static_cast<std::uint8_t>(8 * image.pixel_bytes / 3));
  for (const std::uint8_t field : {2, 0, 0, 0}) header.push_back(field);  // RGB, not interlaced.

  // Kalles Fraktaler and Fraktaler 3 keep their parameters under the same keyword.
  const std::string text = std::string("Comment") + '\0' + std::string(comment);

  write(file, {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'});
  write(file, chunk("IHDR", header));
  write(file, chunk("sRGB", {0}));
  if (!comment.empty()) write(file, chunk("tEXt", Bytes(text.begin(), text.end())));
  write_pixels(file, image, job);
  write(file, chunk("IEND", {}));
}

}  // namespace

void write_png(AtomicFile& file, const Image& image, std::string_view comment, const Job& job) {
  const auto row = [&](std::size_t y, Bytes& /*room*/) { return &image.rgb[3 * y * image.width]; };
  write_rows(file, {image.width, image.height, 3, row}, comment, job);
}

void write_png16(AtomicFile& file, std::span<const Color> light, int width, std::string_view comment,
                 const Job& job) {
  const auto row = [&](std::size_t y, Bytes& room) {
    room.resize(std::size_t{6} * width);
    encode_srgb16(light.subspan(y * width, width), room.data());
    return room.data();
  };
  write_rows(file, {width, static_cast<int>(light.size() / width), 6, row}, comment, job);
}

}  // namespace hadal
