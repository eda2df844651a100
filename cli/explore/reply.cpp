#include "explore/reply.h"

#include <chrono>
#include <future>
#include <mutex>
#include <nlohmann/json.hpp>

#include "json_line.h"

namespace hadal::cli {

using namespace std::chrono_literals;

void stream_reply(const Work& work, const RenderOptions& options, const http::Connection& connection) {
  std::atomic<bool> cancel = false;
  std::mutex writing;
  const Send send = [&](Json message, std::string_view bytes) {
    if (!bytes.empty()) message["bytes"] = bytes.size();
    const std::string line = json_line(message);
    const std::scoped_lock lock(writing);
    if (!connection.write(line) || (!bytes.empty() && !connection.write(bytes))) cancel = true;
  };

  RenderOptions own = options;
  own.cancel = &cancel;
  own.on_progress = [&send, last = std::chrono::steady_clock::now()](const Progress& progress) mutable {
    const auto now = std::chrono::steady_clock::now();
    if (now - last < 100ms) return;
    last = now;
    send({{"phase", progress.phase}, {"fraction", progress.fraction}}, {});
  };
  const Job job(own);
  try {
    std::future<void> done = std::async(std::launch::async, [&] { job.run([&] { work(job, send); }); });
    while (done.wait_for(2ms) != std::future_status::ready) {
      if (*options.cancel || !connection.is_open()) cancel = true;
    }
    done.get();
  } catch (const std::bad_alloc&) {
    send({{"error", "out of memory"}}, {});
  } catch (const std::exception& error) {
    send({{"error", error.what()}}, {});
  }
}

}  // namespace hadal::cli
