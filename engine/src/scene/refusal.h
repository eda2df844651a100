// The wording of bad-input errors.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace hadal {

/// Throws `Error::Kind::bad_input`.
[[noreturn]] void refuse(const std::string& message);

/// Runs `work`, and puts `place` (a flag, or a file and line) before the message of any refusal.
void refusing_at(std::string_view place, const std::function<void()>& work);

/// The user's text in quotes, shortened and safe to print on a terminal.
std::string quote(std::string_view text);

/// The name that `typed` most likely misspells, if any is close.
std::optional<std::string_view> nearest_name(std::string_view typed, std::span<const std::string_view> names);

/// "; did you mean 'NAME'?" for the nearest name, or else the list of all of them.
std::string suggestion(std::string_view typed, std::span<const std::string_view> names);

}  // namespace hadal
