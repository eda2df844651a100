#pragma once

#include "command.h"

namespace hadal::cli {

Command keyframes_command();

}  // namespace hadal::cli
