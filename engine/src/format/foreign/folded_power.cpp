#include "format/foreign/folded_power.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/foreign/plane.h"
#include "formula/map.h"
#include "formula/names.h"
#include "scene/refusal.h"

namespace hadal {
namespace {

std::string_view name_of(const Folds& wanted) {
  for (const std::string_view name : formula_names()) {
    if (make_map(name, 2).folds == wanted) return name;
  }
  return {};
}

}  // namespace

void set_formula(FoldedPower formula, const std::string& place, Reading& reading) {
  Folds& folds = formula.folds;
  // An even power cannot tell z from -z.
  if (formula.negate_x && formula.power % 2 == 0) {
    formula.negate_x = false;
    folds.negate_y = !folds.negate_y;
  }
  // Either gives the conjugate of a step that cannot tell z from its conjugate.
  const bool is_mirrored =
      (folds.abs_x && folds.abs_y && folds.negate_y) || (folds.abs_re && folds.abs_im && formula.negate_im);
  if (is_mirrored) folds.negate_y = formula.negate_im = false;
  // With z = sqrt(i) w, the step -conj(z)^3 becomes conj(w)^3.
  const bool is_turned = formula.negate_x && !folds.any() && formula.power == 3;
  if (is_turned) formula = {.folds = {.negate_y = true}, .power = 3};

  refusing_at(place, [&] {
    const std::string_view name = formula.negate_x || formula.negate_im ? "" : name_of(folds);
    if (name.empty()) refuse("Hadal cannot draw this mix of absolute values and signs");
    reading.set("formula.expression", name);
    reading.set("formula.power", std::to_string(formula.power));
    if (is_mirrored) mirror_plane(reading.scene);
    if (is_turned) turn_plane_by_an_eighth(reading.scene);
  });
  if (!is_mirrored && !is_turned) return;
  reading.warn(place,
               fmt::format("Hadal's {} lies {} in the plane, so the same picture has other coordinates",
                           reading.scene.formula.expression, is_turned ? "turned" : "mirrored"));
}

FoldedPower folded_power_of(const Scene& scene, std::string_view program) {
  if (scene.formula.julia) refuse(fmt::format("formula.julia: {} has no Julia sets", program));
  const Map map = make_map(scene.formula.expression, scene.formula.power);
  if (!map.is_power())
    refuse(fmt::format("formula.expression: {} cannot draw {}", program, quote(scene.formula.expression)));
  return {.folds = map.folds, .power = static_cast<std::uint64_t>(map.degree())};
}

}  // namespace hadal
