#pragma once

#include "command.h"

namespace hadal::cli {

Command explore_command();

}  // namespace hadal::cli
