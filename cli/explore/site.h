#pragma once

#include <string>

#include "explore/calls.h"
#include "explore/http.h"

namespace hadal::cli {

/// Who may ask, and for what. The page and its calls all lie under a path that holds a secret token.
class Site final : public http::Handler {
 public:
  /// It keeps a reference to `calls`.
  Site(int port, Calls& calls);

  [[nodiscard]] std::string url() const;

  [[nodiscard]] std::optional<http::Response> screen(const http::Request& request) const override;
  [[nodiscard]] http::Response answer(const http::Request& request) const override;

 private:
  int port_;
  std::string root_;  // "/TOKEN/"
  Calls& calls_;
};

}  // namespace hadal::cli
