#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace hadal {

/// The part of the plane to draw. Coordinates and zoom are decimal text of any length.
struct View {
  std::string re = "-0.75";
  std::string im = "0";
  std::string zoom = "1.5";  ///< The view is 4 / zoom high.
  double rotate = 0;         ///< Degrees; positive turns the picture anticlockwise.
  bool reflect = false;      ///< The imaginary axis points down before the picture is turned.
  double stretch =
      1;  ///< The view spans this many times more along one axis of the plane, and less across it.
  double stretch_angle = 0;  ///< Of that axis, in degrees from the real axis.
};

/// What is iterated.
struct Formula {
  /// "mandelbrot", "burning-ship", "buffalo", "celtic", "tricorn", or a rational expression in z and c.
  std::string expression = "mandelbrot";
  int power = 2;                       ///< For a named formula.
  std::optional<std::string> julia{};  ///< "RE,IM": c is fixed at this, and the pixel is the start.
  std::optional<std::string> z0{};     ///< "RE,IM": orbits start here instead of at a critical point.
  int critical_point = 1;              ///< Which one, counted from 1.
};

/// How iteration results become colors.
struct Look {
  std::string coloring = "smooth";
  std::string palette = "abyss";
  double density = 1;  ///< Multiplies the rate at which the palette cycles.
  double offset = 0;   ///< Shifts the palette, in whole cycles.
};

/// A point of a movie's timeline: the values that some settings reach at a given time.
struct Cue {
  double time = 0;              ///< Seconds from the start.
  double hold = 0;              ///< Seconds for which the values then stay.
  std::string ease = "smooth";  ///< How they get here: "smooth", "linear", "in", "out" or "step".
  /// Names and text as in a scene file, such as {"zoom", "1e50"}. The text "scene" is the scene's own value.
  std::vector<std::pair<std::string, std::string>> values{};
};

/// All that decides a picture.
struct Scene {
  View view;
  std::optional<std::uint64_t> iterations;  ///< The limit; found automatically when empty.
  double escape_radius = 256;
  Look look;
  int width = 1920;
  int height = 1080;
  int samples = 4;              ///< Samples for each pixel of a picture; 1 means the center alone.
  std::vector<Cue> timeline{};  ///< In order of time. Stills ignore it.
  Formula formula{};
};

/// Reads a scene file of any supported format over `base`: what the file leaves out stays as it is.
Scene load_scene(const std::filesystem::path& file, const Scene& base = {});

/// Writes the native scene file, atomically and with every digit.
void save_scene(const Scene& scene, const std::filesystem::path& file);

}  // namespace hadal
