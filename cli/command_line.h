#pragma once

#include <vector>

#include "command.h"

namespace hadal::cli {

/// Hands the arguments to the command that they name, and runs it. Also answers --help and --version.
ExitStatus run_command_line(const std::vector<Command>& commands, int argc, const char* const* argv);

}  // namespace hadal::cli
