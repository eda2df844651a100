#pragma once

#include "command.h"

namespace hadal::cli {

Command render_command();

}  // namespace hadal::cli
