#include "verify_flags.h"

#include <fmt/core.h>

#include <array>

#include "scene/parse.h"

namespace hadal::cli {
namespace {

// In the order of `Arithmetic`.
constexpr std::array<std::string_view, 2> arithmetic_names = {"mpfr", "boost"};

}  // namespace

std::string_view arithmetic_name(Arithmetic arithmetic) {
  return arithmetic_names.at(static_cast<std::size_t>(arithmetic));
}

void add_verify_flags(Command& command, const std::string& group, VerifyOptions& options) {
  using Text = const std::string&;
  command.flags.insert(
      command.flags.end(),
      {
          {"--pixels", "N", fmt::format("How many pixels to iterate directly [{}]", options.count), group,
           [&options](Text text) { options.count = parse_count(text, 1, VerifyOptions::kMaxPixels); }},
          {"--seed", "N", fmt::format("Picks the random pixels [{}]", options.seed), group,
           [&options](Text text) { options.seed = parse_count(text, 0, UINT32_MAX); }},
          {"--budget", "SECONDS",
           fmt::format("Stop iterating directly after this long [{}]", options.budget_seconds), group,
           [&options](Text text) { options.budget_seconds = parse_real(text, 0.001, 1e9); }},
          {"--arithmetic", "NAME", "mpfr, or boost, which is slower and uses neither GMP nor MPFR [mpfr]",
           group,
           [&options](Text text) {
             const bool is_mpfr = parse_choice(text, arithmetic_names) == arithmetic_name(Arithmetic::mpfr);
             options.arithmetic = is_mpfr ? Arithmetic::mpfr : Arithmetic::boost;
           }},
      });
}

}  // namespace hadal::cli
