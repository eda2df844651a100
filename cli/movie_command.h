#pragma once

#include "command.h"

namespace hadal::cli {

Command movie_command();

}  // namespace hadal::cli
