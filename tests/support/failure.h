#pragma once

#include <functional>
#include <string>

#include "hadal/error.h"

namespace hadal::test {

/// The message of the error that `work` throws. Empty if it throws none; an error of another kind passes.
inline std::string failure(Error::Kind kind, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    if (error.kind() != kind) throw;
    return error.what();
  }
  return "";
}

inline std::string refusal(const std::function<void()>& work) {
  return failure(Error::Kind::bad_input, work);
}

}  // namespace hadal::test
