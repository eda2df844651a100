#include "movie/keyframe.h"

#include <array>
#include <cstring>

#include "movie/large_buffer.h"

namespace hadal {
namespace {

// In the machine's byte order, so another order shows as a wrong header.
struct Header {
  bool operator==(const Header&) const = default;

  std::array<char, 8> magic{'H', 'a', 'd', 'a', 'l', 'K', 'e', 'y'};
  std::int64_t version = kKeyframeVersion;
  std::uint64_t identity = 0;
  std::int64_t number = 0;
  std::int32_t columns = 0;
  std::int32_t rows = 0;
  std::uint64_t limit = 0;
};

Header header_for(const KeyframeSpec& spec, std::uint64_t limit) {
  return {.identity = spec.identity,
          .number = spec.shape.number,
          .columns = spec.shape.columns,
          .rows = spec.shape.rows,
          .limit = limit};
}

std::uint64_t sample_bytes(const Channels& channels) {
  Field field;
  field.reset(1, channels);
  std::uint64_t bytes = 0;
  for_each_channel([&](auto channel) { bytes += std::span(field.*channel).size_bytes(); });
  return bytes;
}

/// Calls `visit` with each channel that is in use, and the place in the file of its value at a cell.
template <class AnyField, class Visit>
void locate_channels(AnyField& field, const StripShape& shape, std::uint64_t bytes_per_sample, int row,
                     int column, const Visit& visit) {
  const auto columns = static_cast<std::uint64_t>(shape.columns);
  std::uint64_t start = sizeof(Header) + static_cast<std::uint64_t>(row) * columns * bytes_per_sample;
  for_each_channel([&](auto channel) {
    const std::span values(field.*channel);
    if (values.empty()) return;
    visit(values, start + static_cast<std::uint64_t>(column) * sizeof(values[0]));
    start += columns * sizeof(values[0]);
  });
}

}  // namespace

std::uint64_t KeyframeSpec::bytes() const {
  return sizeof(Header) + Rect{0, 0, shape.columns, shape.rows}.area() * sample_bytes(channels);
}

Buffer<std::byte> render_keyframe(const KeyframeSpec& spec, const Solver& solver, std::uint64_t limit,
                                  const std::function<void(double)>& on_progress, const Job& job) {
  Buffer<std::byte> bytes = large_buffer<std::byte>(spec.bytes());
  const Header header = header_for(spec, limit);
  std::memcpy(bytes.data(), &header, sizeof(header));
  const std::uint64_t bytes_per_sample = sample_bytes(spec.channels);
  const auto store = [&](std::span<const Patch> patches, const Field& field) {
    for (const Patch& patch : patches) {
      const auto width = static_cast<std::size_t>(patch.rect.width);
      for (int row = 0; row < patch.rect.height; ++row) {
        locate_channels(field, spec.shape, bytes_per_sample, patch.rect.y + row, patch.rect.x,
                        [&](auto values, std::uint64_t offset) {
                          const auto part = values.subspan(patch.first + row * width, width);
                          std::memcpy(&bytes[offset], part.data(), part.size_bytes());
                        });
      }
    }
  };
  solver.render(StripLayout(spec.shape), spec.shape.spacing(), limit,
                {.channels = spec.channels, .sink = store, .on_progress = on_progress}, job);
  return bytes;
}

Keyframe::Keyframe(const std::filesystem::path& file, const KeyframeSpec& spec)
    : spec_(spec), sample_bytes_(sample_bytes(spec.channels)), file_(file) {
  if (file_.size() != spec.bytes()) return;
  Header header;
  file_.read(0, std::as_writable_bytes(std::span(&header, 1)));
  if (header == header_for(spec, header.limit)) limit_ = header.limit;
}

void Keyframe::read_row(int row, Field& field) const {
  if (std::ssize(field.smooth) != spec_.shape.columns) field.reset(spec_.shape.columns, spec_.channels);
  locate_channels(field, spec_.shape, sample_bytes_, row, 0, [&](auto values, std::uint64_t offset) {
    file_.read(offset, std::as_writable_bytes(values));
  });
}

}  // namespace hadal
