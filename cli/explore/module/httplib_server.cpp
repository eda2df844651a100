#include <httplib.h>

#include <filesystem>
#include <thread>

#include "explore/http.h"

namespace hadal::cli::http {
namespace {

constexpr std::size_t connection_threads = 12;

Request request_of(const httplib::Request& request) {
  return {request.method, request.path, request.body, [&request](const char* name) {
            return request.has_header(name) ? std::optional(request.get_header_value(name)) : std::nullopt;
          }};
}

void send(const Response& response, httplib::Response& reply) {
  reply.status = response.status;
  for (const auto& [name, value] : response.headers) reply.set_header(name, value);
  if (!response.stream) {
    reply.set_content(response.body, response.type);
    return;
  }
  reply.set_chunked_content_provider(
      response.type, [stream = response.stream](std::size_t /*offset*/, httplib::DataSink& sink) {
        stream({[&sink](std::string_view bytes) { return sink.write(bytes.data(), bytes.size()); },
                sink.is_writable});
        sink.done();
        return true;
      });
}

class HttplibServer final : public Server {
 public:
  HttplibServer() {
    server_.new_task_queue = [] { return new httplib::ThreadPool(connection_threads); };
    server_.set_payload_max_length(max_body_bytes);
    server_.set_tcp_nodelay(true);
    // A browser that gives up a request then closes its connection, which is what cancels the work.
    server_.set_keep_alive_max_count(1);
    // The default would share the port with any other server that asks for it.
    server_.set_socket_options([](int socket) {
      const int on = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
      fcntl(socket, F_SETFD, FD_CLOEXEC);
    });
  }
  ~HttplibServer() override { HttplibServer::stop(); }
  HttplibServer(const HttplibServer&) = delete;
  HttplibServer& operator=(const HttplibServer&) = delete;

  int bind(int port) override {
    const std::string loopback = "127.0.0.1";
    if (port == 0) return port_ = server_.bind_to_any_port(loopback);
    return port_ = server_.bind_to_port(loopback, port) ? port : -1;
  }

  void start(const Handler& handler) override {
    server_.set_pre_routing_handler([&handler](const httplib::Request& request, httplib::Response& reply) {
      const std::optional<Response> refusal = handler.screen(request_of(request));
      if (refusal) send(*refusal, reply);
      return refusal ? httplib::Server::HandlerResponse::Handled
                     : httplib::Server::HandlerResponse::Unhandled;
    });
    const httplib::Server::Handler answer = [&handler](const httplib::Request& request,
                                                       httplib::Response& reply) {
      send(handler.answer(request_of(request)), reply);
    };
    server_.Get(".*", answer).Post(".*", answer);
    listener_ = std::thread([this] { server_.listen_after_bind(); });
    // Until then the library would ignore a request to stop.
    while (!server_.is_running()) std::this_thread::yield();
  }

  void stop() override {
    if (!listener_.joinable()) return;
    server_.stop();
    hang_up();
    listener_.join();
  }

 private:
  /// The library waits seconds for a silent connection, such as one that a browser opens ahead of need, and
  /// does not tell which it has.
  void hang_up() const {
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
      const int descriptor = std::stoi(entry.path().filename());
      sockaddr_in address{};
      socklen_t size = sizeof address;
      if (getsockname(descriptor, reinterpret_cast<sockaddr*>(&address), &size) == 0 &&
          address.sin_family == AF_INET && ntohs(address.sin_port) == port_) {
        shutdown(descriptor, SHUT_RDWR);
      }
    }
  }

  httplib::Server server_;
  std::thread listener_;
  int port_ = -1;
};

}  // namespace
}  // namespace hadal::cli::http

hadal::cli::http::Server* hadal_new_http_server() {
  return new hadal::cli::http::HttplibServer;
}
