#pragma once

#include "command.h"

namespace hadal::cli {

Command locate_command();

}  // namespace hadal::cli
