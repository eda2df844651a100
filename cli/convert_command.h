#pragma once

#include "command.h"

namespace hadal::cli {

Command convert_command();

}  // namespace hadal::cli
