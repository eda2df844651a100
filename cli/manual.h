// Documents that are generated from the commands' flags, and so cannot fall behind them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "command.h"

namespace hadal::cli {

/// hadal(1), in roff.
std::string man_page(const std::vector<Command>& commands, std::string_view description,
                     std::string_view exit_statuses);

std::string bash_completion(const std::vector<Command>& commands);

}  // namespace hadal::cli
