// The page holds a scene as the text of its settings, by key, and never does arithmetic on a coordinate.
#pragma once

#include "explore/reply.h"
#include "hadal/scene.h"

namespace hadal::cli {

Json json_of(const Scene& scene);

/// The defaults, with these settings. Refuses an invalid scene. No setting can name a file.
Scene scene_of(const Json& settings);

/// What the page builds its controls from: the settings, the palettes' colors and the presets.
Json catalog();

}  // namespace hadal::cli
