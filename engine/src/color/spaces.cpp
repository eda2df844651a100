#include "color/spaces.h"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace hadal {
namespace {

// The matrices of Bjorn Ottosson's definition of Oklab.
const Eigen::Matrix3d& cones_from_linear() {
  static const Eigen::Matrix3d matrix{{0.4122214708, 0.5363325363, 0.0514459929},
                                      {0.2119034982, 0.6806995451, 0.1073969566},
                                      {0.0883024619, 0.2817188376, 0.6299787005}};
  return matrix;
}

const Eigen::Matrix3d& lab_from_cones() {
  static const Eigen::Matrix3d matrix{{0.2104542553, 0.7936177850, -0.0040720468},
                                      {1.9779984951, -2.4285922050, 0.4505937099},
                                      {0.0259040371, 0.7827717662, -0.8086757660}};
  return matrix;
}

}  // namespace

double linear_from_srgb(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

double srgb_from_linear(double value) {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * std::pow(value, 1 / 2.4) - 0.055;
}

Triple levels_of(std::uint32_t srgb) {
  const auto level = [srgb](int shift) { return static_cast<double>((srgb >> shift) & 0xff); };
  return {level(16), level(8), level(0)};
}

Color color_from_levels(const Triple& levels) {
  Color color{};
  for (std::size_t c = 0; c < 3; ++c) {
    color[c] = static_cast<float>(linear_from_srgb(std::clamp(levels[c], 0.0, 255.0) / 255));
  }
  return color;
}

Triple oklab_from_linear(const Triple& rgb) {
  const Eigen::Vector3d cones = cones_from_linear() * Eigen::Vector3d(rgb.data());
  const Eigen::Vector3d lab = lab_from_cones() * cones.unaryExpr([](double x) { return std::cbrt(x); });
  return {lab[0], lab[1], lab[2]};
}

Triple linear_from_oklab(const Triple& lab) {
  static const Eigen::Matrix3d cones_from_lab = lab_from_cones().inverse();
  static const Eigen::Matrix3d linear_from_cones = cones_from_linear().inverse();
  const Eigen::Vector3d cones = (cones_from_lab * Eigen::Vector3d(lab.data())).array().cube();
  const Eigen::Vector3d rgb = linear_from_cones * cones;
  return {rgb[0], rgb[1], rgb[2]};
}

void encode_srgb16(std::span<const Color> colors, std::uint8_t* out) {
  for (const Color color : colors) {
    for (std::size_t c = 0; c < 3; ++c) {
      const auto level = std::lround(65535 * srgb_from_linear(std::clamp(color[c], 0.0F, 1.0F)));
      *out++ = static_cast<std::uint8_t>(level >> 8);
      *out++ = static_cast<std::uint8_t>(level);
    }
  }
}

}  // namespace hadal
