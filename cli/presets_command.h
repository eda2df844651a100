#pragma once

#include "command.h"

namespace hadal::cli {

Command presets_command();

}  // namespace hadal::cli
