#pragma once

#include <stdexcept>
#include <string>

namespace hadal {

/// Every failure that the engine reports. `what()` names the cause, ready to show to a user.
class Error : public std::runtime_error {
 public:
  enum class Kind {
    bad_input,    ///< A value, file or path that the caller gave.
    environment,  ///< The disk, the memory or another program.
    interrupted,  ///< `RenderOptions::cancel` was set.
  };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  [[nodiscard]] Kind kind() const noexcept { return kind_; }

 private:
  Kind kind_;
};

}  // namespace hadal
