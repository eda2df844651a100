#pragma once

#include "command.h"

namespace hadal::cli {

Command find_command();

}  // namespace hadal::cli
