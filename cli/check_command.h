#pragma once

#include "command.h"

namespace hadal::cli {

Command check_command();

}  // namespace hadal::cli
