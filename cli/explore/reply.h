// The answer to a call is a stream of messages. Each is a line of JSON, and then as many bytes as its member
// "bytes" says.
#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string_view>

#include "explore/http.h"
#include "render/job.h"

namespace hadal::cli {

using Json = nlohmann::ordered_json;
using Send = std::function<void(Json message, std::string_view bytes)>;
using Work = std::function<void(const Job& job, const Send& send)>;

/// Runs `work`, and sends its progress and any error too. Cancels it once the connection closes, or
/// `options.cancel` is set.
void stream_reply(const Work& work, const RenderOptions& options, const http::Connection& connection);

}  // namespace hadal::cli
