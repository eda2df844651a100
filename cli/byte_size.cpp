#include "byte_size.h"

#include <cmath>
#include <string>

#include "scene/parse.h"
#include "scene/refusal.h"
#include "scene/spelling.h"

namespace hadal::cli {
namespace {

// 0 for an unknown unit.
double unit_bytes(std::string_view unit) {
  if (unit.empty() || unit == "b") return 1;
  const std::size_t prefix = std::string_view("kmgt").find(unit.front());
  const std::string_view rest = unit.substr(1);
  if (prefix == std::string_view::npos || (!rest.empty() && rest != "b" && rest != "ib")) return 0;
  return std::pow(rest == "b" ? 1000 : 1024, prefix + 1);
}

}  // namespace

std::uint64_t parse_byte_size(std::string_view text) {
  constexpr double max_bytes = 1e18;
  const std::string size = lower_case(text);
  const std::size_t number_length = size.find_last_of("0123456789") + 1;
  const double unit = unit_bytes(trim(std::string_view(size).substr(number_length)));
  if (number_length == 0 || unit == 0) refuse(quote(text) + " is not a size; write it like 2G or 500MB");
  const double bytes = unit * parse_real(size.substr(0, number_length), 0, max_bytes);
  if (bytes < 1 || bytes > max_bytes)
    refuse(quote(text) + " is out of range: it must be from 1 to 1e18 bytes");
  return static_cast<std::uint64_t>(bytes);
}

}  // namespace hadal::cli
