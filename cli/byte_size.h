#pragma once

#include <cstdint>
#include <string_view>

namespace hadal::cli {

/// Bytes from text like "1.5G". As in the GNU tools, G and GiB are powers of 1024, and GB is a power of 1000.
std::uint64_t parse_byte_size(std::string_view text);

}  // namespace hadal::cli
