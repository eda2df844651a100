#pragma once

#include <span>

#include "scene/settings.h"

namespace hadal {

/// The rows of `scene_settings` that make the table "look".
std::span<const Setting> look_settings();

}  // namespace hadal
