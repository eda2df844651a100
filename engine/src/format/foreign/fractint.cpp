// The entries of Fractint's .par files.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include "format/foreign/plane.h"
#include "format/foreign/readers.h"
#include "scene/limits.h"
#include "scene/parse.h"
#include "scene/refusal.h"
#include "scene/spelling.h"

namespace hadal {
namespace {

/// A later word overrides an earlier one.
std::vector<Entry> last_words(const std::vector<Entry>& words) {
  std::map<std::string, Entry> last;
  for (const Entry& word : words) {
    if (word.key == "reset") last.clear();
    if (word.key == "corners" || word.key == "center-mag") {
      // Without numbers, these only choose how Fractint will save the view.
      if (word.value.find('/') == std::string::npos &&
          word.value.find_first_of("0123456789") == std::string::npos)
        continue;
      last.erase(word.key == "corners" ? "center-mag" : "corners");
    }
    last.insert_or_assign(word.key, word);
  }
  std::vector<Entry> kept;
  kept.reserve(last.size());
  for (auto& [key, word] : last) kept.push_back(std::move(word));
  return kept;
}

void read_center_and_magnification(std::string_view text, Reading& reading) {
  const std::vector<std::string_view> parts = split_at(text, '/');
  if (parts.size() < 3 || parts.size() > 6)
    refuse("expected x/y/magnification, and at most three more numbers");
  const auto optional = [&](std::size_t i, double most) {
    return i < parts.size() ? parse_real(parts[i], -most, most) : 0;
  };
  reading.set("view.re", parts[0]);
  reading.set("view.im", parts[1]);
  reading.set("view.zoom", scaled_decimal(parse_decimal(parts[2]).text, 2));
  const double x_magnification = optional(3, 1e24) == 0 ? 1 : optional(3, 1e24);
  const auto turn = std::polar(1.0, -optional(4, limits::max_rotate) * std::numbers::pi / 180);
  const double skew = std::tan(optional(5, limits::max_rotate) * std::numbers::pi / 180);
  set_view_axes(reading.scene.view, turn / x_magnification, turn * std::complex(skew, 1.0));
}

void read_corners(std::string_view text, Reading& reading) {
  const std::vector<std::string_view> parts = split_at(text, '/');
  if (parts.size() != 4 && parts.size() != 6) refuse("expected 4 or 6 numbers with slashes between them");
  const auto at = [&](std::size_t i) { return parse_coordinate(parts[i]); };
  const bool is_upright = parts.size() == 4;
  reading.scene.view =
      view_from_corners({at(0), at(3), at(1), at(2), at(is_upright ? 0 : 4), at(is_upright ? 2 : 5)});
}

bool is_all_zero(std::string_view list) {
  return std::ranges::all_of(split_at(list, '/'),
                             [](auto part) { return part.empty() || parse_decimal(part).is_zero(); });
}

void read_type_and_params(Fields& fields, Reading& reading) {
  bool is_julia = false;
  fields.with("type", [&](const std::string& text) {
    const std::string type = lower_case(text);
    is_julia = type == "julia" || type == "juliafp";
    if (!is_julia && type != "mandel" && type != "mandelfp")
      refuse("cannot draw " + quote(text) + ", only 'mandel' and 'julia'");
  });
  reading.scene.view = {is_julia ? "0" : "-0.5", "0", "1.33333333333333"};
  if (is_julia) reading.set("formula.julia", "0.3,0.6");
  fields.with("params", [&](const std::string& text) {
    const std::vector<std::string_view> parts = split_at(text, '/');
    if (is_julia) {
      reading.set("formula.julia",
                  parse_coordinate(parts[0]) + "," + (parts.size() > 1 ? parse_coordinate(parts[1]) : "0"));
    } else if (!is_all_zero(text)) {
      refuse(quote(text) + " starts each orbit beside its pixel, which Hadal cannot draw");
    }
  });
  const auto only = [&](const char* key, auto is_plain) {
    fields.with(key, [&](const std::string& text) {
      if (!is_plain(lower_case(text))) refuse(quote(text) + " changes the fractal, and Hadal cannot draw it");
    });
  };
  only("invert", is_all_zero);
  only("initorbit", [](const std::string& /*text*/) { return false; });
  only("bailoutest", [](const std::string& text) { return text == "mod"; });
  only("bailout", [](const std::string& text) { return parse_real(text, 0, 1e300) >= 4; });
  only("3d", [](const std::string& text) { return text.starts_with('n'); });
  if (fields.has("bailout"))
    reading.warn(fields.place("bailout"), "Hadal keeps its own escape radius, for smooth colors");
}

void read_colors(Fields& fields, Reading& reading) {
  fields.with("colors", [&](const std::string& text) {
    if (!text.starts_with('@')) return reading.set("look.palette", fractint_inline_palette(text));
    reading.warn(fields.place("colors"),
                 "the palette is in " + quote(text.substr(1)) + "; give that file to --palette");
  });
}

}  // namespace

void read_fractint_entry(const std::vector<Entry>& words, Reading& reading) {
  Fields fields(last_words(words));
  if (reading.colors_only) return read_colors(fields, reading);
  if (!fields.has("type") && !fields.has("corners") && !fields.has("center-mag")) {
    if (!fields.has("colors"))
      refuse(reading.name + ": the entry has no type, corners, center-mag or colors");
    return read_colors(fields, reading);
  }
  reading.reset_transform_and_formula();
  read_type_and_params(fields, reading);
  fields.with("center-mag", [&](const std::string& text) { read_center_and_magnification(text, reading); });
  fields.with("corners", [&](const std::string& text) { read_corners(text, reading); });
  reading.scene.iterations = 150;
  fields.copy("maxiter", "formula.iterations", reading);
  read_colors(fields, reading);

  constexpr std::array<std::string_view, 10> kOfNoEffect{
      "reset", "float",    "passes",     "periodicity",   "video",
      "sound", "savename", "cyclerange", "mathtolerance", "viewwindows"};
  for (const Entry& word : fields.unread()) {
    if (std::ranges::count(kOfNoEffect, word.key) == 0)
      reading.warn(word.place, quote(word.key) + ": this part of the look is not kept");
  }
}

}  // namespace hadal
