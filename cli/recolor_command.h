#pragma once

#include "command.h"

namespace hadal::cli {

Command recolor_command();

}  // namespace hadal::cli
