#pragma once

#include <atomic>

namespace hadal::cli {

/// From now on a request to stop sets `stop_requested`, and a write that fails returns an error instead of
/// killing the process. Either way the stack unwinds, which removes temporary files.
void catch_signals();

const std::atomic<bool>& stop_requested();

}  // namespace hadal::cli
