#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace hadal {

/// The part of the plane to draw. Coordinates and zoom are decimal text of any length.
struct View {
  std::string re = "-0.75";
  std::string im = "0";
  std::string zoom = "1.5";  ///< The view is 4 / zoom high.
  double rotate = 0;         ///< Degrees; positive turns the picture anticlockwise.
  bool reflect = false;      ///< The imaginary axis points down before the picture is turned.
};

/// How iteration results become colors.
struct Look {
  std::string coloring = "smooth";
  std::string palette = "abyss";
  double density = 1;  ///< Multiplies the rate at which the palette cycles.
  double offset = 0;   ///< Shifts the palette, in whole cycles.
};

/// All that decides a picture.
struct Scene {
  View view;
  std::optional<std::uint64_t> iterations;  ///< The limit; found automatically when empty.
  double escape_radius = 256;
  Look look;
  int width = 1920;
  int height = 1080;
  int samples = 4;  ///< Samples for each pixel of a picture; 1 means the center alone.
};

/// Reads a scene file of any supported format over `base`: what the file leaves out stays as it is.
Scene load_scene(const std::filesystem::path& file, const Scene& base = {});

/// Writes the native scene file, atomically and with every digit.
void save_scene(const Scene& scene, const std::filesystem::path& file);

}  // namespace hadal
