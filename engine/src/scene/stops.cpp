#include "scene/stops.h"

#include <fmt/core.h>

#include <charconv>

#include "scene/limits.h"
#include "scene/parse.h"
#include "scene/refusal.h"
#include "scene/spelling.h"

namespace hadal {
namespace {

std::optional<std::uint32_t> color_of(std::string_view text) {
  if (text.starts_with('#')) text.remove_prefix(1);
  std::string digits(text);
  if (text.size() == 3) digits = {text[0], text[0], text[1], text[1], text[2], text[2]};
  std::uint32_t srgb = 0;
  const char* end = digits.data() + digits.size();
  if (digits.size() != 6 || std::from_chars(digits.data(), end, srgb, 16).ptr != end) return std::nullopt;
  return srgb;
}

}  // namespace

std::uint32_t parse_color(std::string_view text) {
  const std::optional<std::uint32_t> srgb = color_of(trim(text));
  if (!srgb) refuse(quote(text) + " is not a color; write it like #ff8000");
  return *srgb;
}

std::string color_text(std::uint32_t srgb) {
  return fmt::format("#{:06x}", srgb);
}

bool is_stop_list(std::string_view text) {
  return text.find_first_of("#,@") != std::string_view::npos ||
         color_of(trim(text).substr(0, trim(text).find(' ')));
}

std::vector<Stop> parse_stops(std::string_view text) {
  const std::vector<std::string> items = split_list(text);
  if (items.empty() || items.size() > limits::max_stops) {
    refuse(fmt::format("a gradient takes 1 to {} stops, not {}", limits::max_stops, items.size()));
  }
  std::vector<Stop> stops;
  for (const std::string& item : items) {
    const std::size_t at = item.find('@');
    Stop stop{parse_color(item.substr(0, at)), std::nullopt};
    if (at != std::string::npos) stop.position = parse_real(item.substr(at + 1), 0, 1);
    if (!stops.empty() && stop.position.has_value() != stops.back().position.has_value()) {
      refuse(quote(item) + ": give a position for every stop, or for none");
    }
    if (!stops.empty() && stop.position < stops.back().position) {
      refuse(quote(item) + " lies before the stop ahead of it; list the stops in order");
    }
    stops.push_back(stop);
  }
  return stops;
}

std::string stops_text(const std::vector<Stop>& stops) {
  std::string text;
  for (const Stop& stop : stops) {
    text += (text.empty() ? "" : ", ") + color_text(stop.srgb);
    if (stop.position) text += fmt::format("@{}", *stop.position);
  }
  return text;
}

}  // namespace hadal
