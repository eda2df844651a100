#pragma once

#include <string>
#include <string_view>

#include "command.h"
#include "verify/verify.h"

namespace hadal::cli {

/// The flags of any command that compares pixels with direct iteration. The command keeps a pointer to
/// `options`.
void add_verify_flags(Command& command, const std::string& group, VerifyOptions& options);

/// As --arithmetic spells it.
std::string_view arithmetic_name(Arithmetic arithmetic);

}  // namespace hadal::cli
