// The .imt locations of Imagina.
#include <fmt/core.h>

#include <algorithm>

#include "format/foreign/plane.h"
#include "format/foreign/readers.h"
#include "scene/limits.h"
#include "scene/parse.h"
#include "scene/refusal.h"
#include "scene/spelling.h"

namespace hadal {
namespace {

/// Such as "-1.c3" or "1.8@-20", where "@" brings a decimal power of 16.
void parse_hexadecimal(std::string text, BigFloat& value) {
  if (text.size() > limits::max_digits)
    refuse(fmt::format("a number of {} characters is past the limit of {}", text.size(), limits::max_digits));
  std::ranges::replace(text, ',', '.');
  const std::size_t at = text.find('@');
  if (at != std::string_view::npos) parse_real(text.substr(at + 1), -8e6, 8e6);
  if (text.find_first_not_of("0123456789abcdefABCDEF.+-@") != std::string_view::npos ||
      text.starts_with('@') || mpfr_set_str(value.get(), text.c_str(), 16, MPFR_RNDN) != 0 ||
      !mpfr_number_p(value.get())) {
    refuse(quote(text) + " is not a hexadecimal number; write it like -0.c or 1.8@-20");
  }
}

void read_size(const std::string& text, Reading& reading) {
  BigFloat size(64);
  parse_hexadecimal(text, size);
  if (mpfr_sgn(size.get()) <= 0) refuse(quote(text) + " is not greater than 0");
  if (mpfr_cmp_ui(size.get(), 16) > 0) mpfr_set_ui(size.get(), 16, MPFR_RNDN);
  mpfr_ui_div(size.get(), 2, size.get(), MPFR_RNDN);
  reading.set("view.zoom", decimal_text(size, 17));
}

void read_coordinate(const std::string& text, std::string_view key, Reading& reading) {
  // A hexadecimal digit is worth 1.2 decimal ones, and a short number can be the center of a deep view.
  const auto written = static_cast<std::int64_t>(text.size() + text.size() / 4);
  const std::int64_t digits = std::min<std::int64_t>(
      std::max(written, parse_decimal(reading.scene.view.zoom).exponent) + 30, limits::max_digits - 30);
  BigFloat value(4 * digits);
  parse_hexadecimal(text, value);
  reading.set(key, decimal_text(value, digits));
}

void read_formula(const std::string& text, Reading& reading) {
  const std::string name = lower_case(text);
  if (name != "mandelbrot" && name != "tricorn" && name != "burning ship")
    refuse("cannot draw " + quote(text) + ", only 'Mandelbrot', 'Tricorn' and 'Burning ship'");
  reading.set("formula.expression", name);
}

}  // namespace

bool is_imagina_location(std::string_view text) {
  const std::string lowered = lower_case(text);
  const std::size_t location = lowered.find("location:");
  return lowered.find("formula:") != std::string_view::npos && location != std::string_view::npos &&
         lowered.find("size:", location) != std::string_view::npos &&
         lowered.find("zoom") == std::string_view::npos;
}

void read_imagina_location(std::string_view text, Reading& reading) {
  Fields fields(read_colon_entries(text, reading));
  for (const char* key : {"Re", "Im", "Size", "Iterations"}) {
    if (!fields.has(key)) refuse(fmt::format("{}: the key {} is missing", reading.name, key));
  }
  reading.reset_transform_and_formula();
  fields.with("Formula", [&](const std::string& value) { read_formula(value, reading); });
  fields.with("Size", [&](const std::string& value) { read_size(value, reading); });
  fields.with("Re", [&](const std::string& value) { read_coordinate(value, "view.re", reading); });
  fields.with("Im", [&](const std::string& value) { read_coordinate(value, "view.im", reading); });
  fields.copy("Iterations", "formula.iterations", reading);
  for (const Entry& entry : fields.unread())
    reading.warn(entry.place, "the key " + quote(entry.key) + " is ignored");
}

}  // namespace hadal
