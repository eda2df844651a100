// A location as people post it: labeled numbers among prose, with their digits wrapped.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "format/foreign/plane.h"
#include "format/foreign/readers.h"
#include "scene/limits.h"
#include "scene/parse.h"
#include "scene/refusal.h"
#include "scene/spelling.h"

namespace hadal {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz_";

struct Label {
  std::string_view spelling;
  std::string_view key;
};

constexpr std::array<Label, 34> kLabels{{
    {"re", "re"},
    {"re(c)", "re"},
    {"real", "re"},
    {"real part", "re"},
    {"x", "re"},
    {"cx", "re"},
    {"im", "im"},
    {"im(c)", "im"},
    {"imag", "im"},
    {"imaginary", "im"},
    {"imaginary part", "im"},
    {"y", "im"},
    {"cy", "im"},
    {"zoom", "zoom"},
    {"zoom level", "zoom"},
    {"zoom factor", "zoom"},
    {"magnification", "zoom"},
    {"magn", "zoom"},
    {"mag", "zoom"},
    {"radius", "radius"},
    {"size", "size"},
    {"iterations", "iterations"},
    {"iteration limit", "iterations"},
    {"iters", "iterations"},
    {"iter", "iterations"},
    {"maxiter", "iterations"},
    {"max_iter", "iterations"},
    {"rotate", "rotate"},
    {"rotation", "rotate"},
    {"angle", "rotate"},
    {"power", "power"},
    {"formula", "formula"},
    {"fractal", "formula"},
    {"julia", "julia"},
}};

struct Labeled {
  const Label* label;
  char separator;
  std::size_t line;
  std::string_view value;  // All the text up to the next label.
};

/// In lower case, with blanks for the marks of quotation and emphasis, and without the backslashes that wrap.
std::string without_markup(std::string_view original) {
  std::string text = lower_case(original);
  for (const std::string_view tag : {"[code]", "[/code]", "[quote]", "[/quote]", "[b]", "[/b]", "**"}) {
    for (std::size_t at = text.find(tag); at != std::string_view::npos; at = text.find(tag, at))
      text.replace(at, tag.size(), tag.size(), ' ');
  }
  std::ranges::replace_if(
      text, [](char c) { return std::string_view(">`\"\\\t").find(c) != std::string_view::npos; }, ' ');
  return text;
}

/// The label that `before` ends with, if any.
const Label* label_at_end(std::string_view before) {
  for (const Label& label : kLabels) {
    if (!before.ends_with(label.spelling)) continue;
    const std::string_view rest = before.substr(0, before.size() - label.spelling.size());
    if (label.key == "radius" && (rest.ends_with("escape ") || rest.ends_with("bailout "))) continue;
    if (rest.empty() || kLetters.find(rest.back()) == std::string_view::npos) return &label;
  }
  return nullptr;
}

std::vector<Labeled> find_labels(std::string_view text) {
  std::vector<Labeled> found;
  std::size_t line = 1;
  for (std::size_t at = 0; at < text.size() && found.size() <= limits::max_entries; ++at) {
    if (text[at] == '\n') ++line;
    if (text[at] != '=' && text[at] != ':') continue;
    const std::string_view before = text.substr(0, text.substr(0, at).find_last_not_of(' ') + 1);
    const Label* label = label_at_end(before);
    if (label == nullptr) continue;
    const std::size_t start = before.size() - label->spelling.size();
    if (!found.empty()) found.back().value.remove_suffix(text.size() - start);
    found.push_back({label, text[at], line, text.substr(at + 1)});
  }
  // Such as "Re: my new zoom".
  std::erase_if(found, [](const Labeled& each) {
    const std::string_view value = trim(each.value);
    return each.label->key != "formula" &&
           (value.empty() || std::string_view("0123456789+-.").find(value[0]) == std::string_view::npos);
  });
  return found;
}

bool is_piece_of_number(std::string_view word) {
  // Whatever follows so many digits, they must not be dropped.
  if (word.size() > 8 && word.find_first_not_of(kDigits) >= 8) return true;
  return word.find_first_not_of("0123456789.,+-e^x*") == std::string_view::npos &&
         (word.find_first_of(kDigits) != std::string_view::npos || word == "x" || word == "*" ||
          word == "e" || word == "e-" || word == "e+");
}

/// The number that `text` starts with, joined across the blanks and line ends that break it.
std::string take_number(std::string_view text, bool can_wrap) {
  std::string number;
  bool on_new_line = false;
  bool has_power = false;
  for (text = trim(text); !text.empty();) {
    const std::string_view whole = text.substr(0, text.find_first_of(" \n"));
    const std::string_view word =
        whole.substr(0, std::min(whole.find_first_of(";()"), whole.find_last_not_of(",i!") + 1));
    if (!number.empty() && (!is_piece_of_number(word) || (on_new_line && !can_wrap))) break;
    if (has_power && kDigits.find(number.back()) != std::string_view::npos) {
      refuse(fmt::format("cannot tell whether {} goes on with {}; join the digits, or remove them",
                         quote(number), quote(word)));
    }
    number += word;
    has_power = has_power || word.find_first_of("e^") != std::string_view::npos;
    if (word.size() < whole.size()) break;
    const std::size_t next = std::min(text.find_first_not_of(" \n", whole.size()), text.size());
    on_new_line = text.substr(0, next).find('\n') != std::string_view::npos;
    text.remove_prefix(next);
    // A whole number is too short to have been wrapped, unless it is very long.
    if (on_new_line && number.size() < 30 && number.find_first_of(".,e") == std::string_view::npos &&
        number.find_first_of(kDigits) != std::string_view::npos)
      break;
  }
  // The end of a sentence, but not "...", which says that digits are missing.
  if (number.ends_with('.') && !number.ends_with("..")) number.pop_back();
  return number;
}

/// Also "2^300", "10^90", "1.5 x 10^90" and "1,000,000x".
std::string plain_zoom(std::string text) {
  if (text.ends_with('x')) text.pop_back();
  if (std::ranges::count(text, ',') > 1) std::erase(text, ',');
  if (text.starts_with("2^")) {
    BigFloat value(64);
    mpfr_set_d(value.get(), parse_real(text.substr(2), -1e7, 1e7), MPFR_RNDN);
    mpfr_exp2(value.get(), value.get(), MPFR_RNDN);
    return decimal_text(value, 17);
  }
  if (text.starts_with("10^")) return fmt::format("1e{}", text.substr(3));
  for (const std::string_view times : {"x10^", "*10^"}) {
    if (const std::size_t at = text.find(times); at != std::string_view::npos)
      return fmt::format("{}e{}", text.substr(0, at), text.substr(at + times.size()));
  }
  return text;
}

std::string zoom_of_radius(const std::string& text) {
  BigFloat value(parse_decimal(plain_zoom(text)).text, 64);
  if (mpfr_sgn(value.get()) <= 0) refuse(quote(text) + " is not greater than 0");
  mpfr_ui_div(value.get(), 2, value.get(), MPFR_RNDN);
  return decimal_text(value, 17);
}

Entry entry_of(const Labeled& each, const Reading& reading) {
  const std::string_view key = each.label->key;
  Entry entry{std::string(key), "", reading.place(each.line)};
  refusing_at(entry.place + ": " + entry.key, [&] {
    const std::string_view line = trim(each.value).substr(0, trim(each.value).find('\n'));
    const bool can_wrap = key == "re" || key == "im" || key == "zoom" || key == "radius";
    entry.value = key == "formula" || key == "julia" || key == "size" ? std::string(trim(line))
                                                                      : take_number(each.value, can_wrap);
  });
  return entry;
}

const Labeled* find_key(const std::vector<Labeled>& labels, std::string_view key) {
  const auto found = std::ranges::find(labels, key, [](const Labeled& each) { return each.label->key; });
  return found == labels.end() ? nullptr : &*found;
}

}  // namespace

bool is_pasted_location(std::string_view text) {
  const std::string plain = without_markup(text);
  const std::vector<Labeled> labels = find_labels(plain);
  return find_key(labels, "re") != nullptr && find_key(labels, "im") != nullptr;
}

void read_pasted_location(std::string_view text, Reading& reading) {
  const std::string plain = without_markup(text);
  const std::vector<Labeled> labels = find_labels(plain);
  check_entry_count(labels.size(), reading.name);
  std::vector<Entry> entries;
  entries.reserve(labels.size());
  for (const Labeled& each : labels) entries.push_back(entry_of(each, reading));
  Fields fields(entries);

  reading.reset_transform_and_formula();
  // "Re:" is how Kalles Fraktaler writes it, and its imaginary axis points down.
  const Labeled* re = find_key(labels, "re");
  reading.scene.view.reflect = re != nullptr && re->label->spelling == "re" && re->separator == ':';
  fields.copy("Re", "view.re", reading);
  fields.copy("Im", "view.im", reading);
  fields.with("Zoom", [&](const std::string& value) { reading.set("view.zoom", plain_zoom(value)); });
  if (!fields.has("Zoom")) {
    fields.with("Radius", [&](const std::string& value) { reading.set("view.zoom", zoom_of_radius(value)); });
    if (!fields.has("Radius") && fields.has("Size"))
      refuse(fields.place("Size") +
             ": programs mean different things by it; write Zoom, which is 4 over the view's height");
    if (!fields.has("Radius"))
      reading.warn(reading.name, "found no Zoom, so it stays " + quote(reading.scene.view.zoom));
  }
  fields.copy("Iterations", "formula.iterations", reading);
  fields.copy("Rotate", "view.rotate", reading);
  fields.copy("Formula", "formula.expression", reading);
  fields.copy("Power", "formula.power", reading);
  fields.copy("Julia", "formula.julia", reading);
}

}  // namespace hadal
