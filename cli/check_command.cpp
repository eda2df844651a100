#include "check_command.h"

#include <fmt/core.h>

#include <memory>
#include <nlohmann/json.hpp>
#include <optional>

#include "console.h"
#include "format/atomic_file.h"
#include "format/markup.h"
#include "json_line.h"
#include "run_flags.h"
#include "scene/parse.h"
#include "scene/refusal.h"
#include "verify/check.h"
#include "verify/html_report.h"
#include "verify/junit.h"
#include "verify_flags.h"

namespace hadal::cli {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;
using Status = CaseResult::Status;

constexpr const char* examples = R"(  hadal check reference-data
  hadal check scenes --report report --junit results.xml
  hadal check scenes --update
)";

struct Arguments {
  RunFlags run_flags;
  CheckOptions options;
  std::vector<fs::path> folders;
  std::optional<fs::path> report;
  std::optional<fs::path> junit;
};

std::string summary_of(const std::vector<CaseResult>& results) {
  const std::size_t updated = count_cases(results, Status::updated);
  return fmt::format("{} passed, {}{} failed", count_cases(results, Status::passed),
                     updated > 0 ? fmt::format("{} updated, ", updated) : "",
                     count_cases(results, Status::failed));
}

void print_json(const std::vector<CaseResult>& results) {
  Json cases = Json::array();
  for (const CaseResult& result : results) {
    cases.push_back({{"name", result.name},
                     {"status", status_name(result.status)},
                     {"message", result.message},
                     {"seconds", result.seconds}});
  }
  const Json facts = {{"passed", count_cases(results, Status::passed)},
                      {"updated", count_cases(results, Status::updated)},
                      {"failed", count_cases(results, Status::failed)},
                      {"cases", cases}};
  print_result(json_line(facts));
}

CaseResult check_with_progress(const Arguments& arguments, const fs::path& file,
                               std::optional<HtmlReport>& report) {
  ProgressBar bar;
  const Job job(arguments.run_flags.options(bar));
  CaseResult result;
  job.run([&] {
    CaseImages images;
    result = check_case(file, arguments.options, job, images);
    if (report) report->add(result, images, job);
  });
  return result;
}

ExitStatus run(const Arguments& arguments) {
  if (arguments.folders.size() != 1)
    refuse("name one folder, which holds NAME.toml and NAME.png for each case");
  const std::string folder = arguments.folders.front().string();
  const std::vector<fs::path> files = list_cases(folder);
  std::optional<HtmlReport> report;
  if (arguments.report) report.emplace(*arguments.report);
  if (arguments.junit) {
    const AtomicFile trial(*arguments.junit);
  }

  const RunFlags& flags = arguments.run_flags;
  std::vector<CaseResult> results;
  for (const fs::path& file : files) {
    const CaseResult& result = results.emplace_back(check_with_progress(arguments, file, report));
    if (flags.json() || (flags.quiet() && result.status == Status::passed)) continue;
    print_result(fmt::format("{:<7} {}: {}\n",
                             result.status == Status::failed ? "FAILED" : status_name(result.status),
                             printable(result.name), printable(result.message)));
  }

  if (report) report->write_page(folder, summary_of(results));
  if (arguments.junit) write_junit(*arguments.junit, folder, results);
  if (flags.json()) {
    print_json(results);
  } else if (!flags.quiet()) {
    print_result(summary_of(results) + "\n");
  }
  return count_cases(results, Status::failed) == 0 ? ExitStatus::done : ExitStatus::mismatch;
}

}  // namespace

Command check_command() {
  using Text = const std::string&;
  const auto arguments = std::make_shared<Arguments>();
  Tolerance& tolerance = arguments->options.tolerance;
  Command command;
  command.name = "check";
  command.summary = "Render every NAME.toml in a folder, and compare it with NAME.png";
  command.examples = examples;
  command.operands = {"FOLDER", "", "The folder of scenes and reference images", "",
                      [arguments](Text folder) { arguments->folders.emplace_back(folder); }};
  command.flags = {
      {"--report", "DIR", "Write DIR/index.html with the expected, actual and difference images", "Options",
       [arguments](Text folder) { arguments->report = folder; }},
      {"--junit", "FILE", "Write the results as JUnit XML", "Options",
       [arguments](Text file) { arguments->junit = file; }},
      {"--levels", "N",
       fmt::format("A pixel differs when a channel is off by more, of 255 [{}]", tolerance.levels),
       "Tolerance",
       [&tolerance](Text text) { tolerance.levels = static_cast<int>(parse_count(text, 0, 254)); }},
      {"--percent", "P", fmt::format("How many of the pixels may differ [{:g}]", 100 * tolerance.share),
       "Tolerance", [&tolerance](Text text) { tolerance.share = parse_real(text, 0, 100) / 100; }},
      {"--update", "", "Rewrite each reference that does not match, if its scene passes verify", "Updating",
       [arguments](Text) { arguments->options.update = true; }},
  };
  add_verify_flags(command, "Updating", arguments->options.verify);
  arguments->run_flags.add_to(command);
  command.run = [arguments] { return run(*arguments); };
  return command;
}

}  // namespace hadal::cli
