// The little of HTTP that the explorer needs. cpp-httplib brings OpenSSL and Brotli, whose loading would slow
// every start of the program, so it sits in a module that only `hadal explore` loads.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hadal::cli::http {

inline constexpr std::size_t max_body_bytes = std::size_t{64} << 20;

struct Request {
  std::string_view method;
  std::string_view path;
  std::string_view body;
  std::function<std::optional<std::string>(const char* name)> header;
};

struct Connection {
  std::function<bool(std::string_view bytes)> write;
  std::function<bool()> is_open;
};

struct Response {
  int status = 200;
  std::string type = "text/plain; charset=utf-8";
  std::string body{};
  std::vector<std::pair<std::string, std::string>> headers{};
  /// Writes the body piece by piece, in place of `body`. It must not throw.
  std::function<void(const Connection&)> stream{};
};

/// It is called on many threads at once.
class Handler {
 public:
  virtual ~Handler() = default;
  /// Turns a request away before its body is read.
  [[nodiscard]] virtual std::optional<Response> screen(const Request& request) const = 0;
  [[nodiscard]] virtual Response answer(const Request& request) const = 0;
};

class Server {
 public:
  virtual ~Server() = default;
  /// On 127.0.0.1; port 0 takes any free one. Returns the port, or -1.
  virtual int bind(int port) = 0;
  /// Serves on threads of its own until `stop`.
  virtual void start(const Handler& handler) = 0;
  /// Drops every connection, and waits for the handler's calls to end.
  virtual void stop() = 0;
};

/// Throws `Error::Kind::environment` if the module cannot be loaded.
std::unique_ptr<Server> load_server();

}  // namespace hadal::cli::http

/// The module's only entry. The caller owns the result.
extern "C" hadal::cli::http::Server* hadal_new_http_server();
