#pragma once

#include "command.h"

namespace hadal::cli {

Command verify_command();

}  // namespace hadal::cli
