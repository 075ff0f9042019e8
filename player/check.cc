// Renders each case of a suite, and compares it with its golden image.
#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <map>

#include "io/files.h"
#include "io/regression/diff_image.h"
#include "io/regression/reports.h"
#include "io/suite_file.h"
#include "pipeline/base/text.h"
#include "player/commands.h"

namespace flyback {
namespace {

namespace fs = std::filesystem;
using enum CaseResult::Outcome;

class ScratchFolder {
 public:
  ScratchFolder() : path_(fs::absolute(fs::temp_directory_path() / "flyback-XXXXXX")) {
    if (mkdtemp(path_.data()) == nullptr)
      throw Error("cannot make {}: {}", shown_path(path_), cause_of(errno));
  }
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] std::string file(const std::string& name) const { return fs::path(path_) / name; }

 private:
  std::string path_;
};

// Every path in a suite, those in its options too, is relative to the suite's folder.
class WorkingFolder {
 public:
  explicit WorkingFolder(const fs::path& folder) {
    if (!folder.empty()) fs::current_path(folder);
  }
  ~WorkingFolder() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
  }
  WorkingFolder(const WorkingFolder&) = delete;
  WorkingFolder& operator=(const WorkingFolder&) = delete;

 private:
  fs::path before_ = fs::current_path();
};

RenderOptions render_options_for(const SuiteCase& each, const CheckOptions& check,
                                 const ScratchFolder& scratch) {
  const std::string extension = lower_case(fs::path(each.golden).extension().string());
  if (extension != ".png" && extension != ".mkv")
    throw Error("a golden must be a .png or an .mkv file, not {}", in_quotes(each.golden));
  const std::string actual = scratch.file("actual" + extension);
  std::vector<std::string> arguments = {"--output", actual, "--lossless", "--no-audio",
                                        "--overwrite"};
  arguments.insert(arguments.end(), each.options.begin(), each.options.end());
  arguments.insert(arguments.end(), {"--", each.input});
  RenderOptions options = parse_render_options(arguments);
  const OutputFormat format = extension == ".png" ? OutputFormat::kPng : OutputFormat::kMkv;
  if (options.output.path != actual || options.output.format != format ||
      !options.monitor.trace_bus.empty())
    throw Error("a case's options cannot choose files to write");

  if (each.script.find('\n') != std::string::npos) {
    options.monitor.script = "the script of " + each.name;
    options.monitor.script_text = each.script;
  } else if (!each.script.empty()) {
    options.monitor.script = each.script;
  }
  options.monitor.threads = check.threads.value_or(options.monitor.threads);
  options.monitor.kernels = check.kernels.value_or(options.monitor.kernels);
  return options;
}

void accept_as_golden(const std::string& actual, const SuiteCase& each) {
  check_may_write(each.golden, each.input, true);
  make_folder(fs::path(each.golden).parent_path());
  PendingFile golden(each.golden);
  std::error_code error;
  fs::copy_file(actual, golden.path_to_write(), fs::copy_options::overwrite_existing, error);
  if (error) throw Error("cannot write {}: {}", shown_path(each.golden), cause_of(error.value()));
  golden.finish();
}

// `may_update` is false for a golden that an earlier case has had.
void judge(const SuiteCase& each, const RenderOptions& render, const CheckOptions& options,
           bool may_update, CaseResult& result) {
  const std::string& actual = render.output.path;
  std::optional<Comparison> comparison;
  try {
    if (!fs::exists(each.golden))
      throw Error("there is no golden {}{}", shown_path(each.golden),
                  may_update ? "" : "; --update makes it");
    comparison = compare_files(each.golden, actual, each.tolerance);
    result.detail = comparison->summary();
  } catch (const Error& error) {
    result.detail = error.what();
  }
  const bool alike = comparison && comparison->alike();
  if (!options.html.empty())
    result.png = !comparison ? actual_png(compare_files(actual, actual, 0))
                 : alike     ? actual_png(*comparison)
                             : diff_png(*comparison);
  if (!alike && may_update) accept_as_golden(actual, each);
  result.outcome = alike ? kPassed : may_update ? kUpdated : kFailed;
}

// Returns the status of a render that was interrupted, or 0.
int run_cases(const CheckOptions& options, std::vector<CaseResult>& results) {
  std::vector<SuiteCase> cases =
      parse_suite(read_text_file(options.suite), shown_path(options.suite));
  std::erase_if(cases, [&](const SuiteCase& each) {
    return each.name.find(options.only) == std::string::npos;
  });
  if (cases.empty())
    throw Error("{}: no case has {} in its name", shown_path(options.suite),
                in_quotes(options.only));
  const ScratchFolder scratch;
  const WorkingFolder working(fs::path(options.suite).parent_path());
  std::vector<RenderOptions> renders;
  for (const SuiteCase& each : cases) {
    try {
      renders.push_back(render_options_for(each, options, scratch));
    } catch (const Error& error) {
      throw Error("{}:{}: {}", shown_path(options.suite), each.line, error.what());
    }
  }

  std::map<fs::path, int> uses;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const auto started = std::chrono::steady_clock::now();
    CaseResult result = {cases[i].name};
    try {
      if (const int status = run_render(renders[i]); status != 0) return status;
      const bool is_first_use = uses[fs::path(cases[i].golden).lexically_normal()]++ == 0;
      judge(cases[i], renders[i], options, options.update && is_first_use, result);
    } catch (const Error& error) {
      result.detail = error.what();
    }
    result.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
    print(fmt::format("{:<8}{}: {}\n", result.verdict(), on_one_line(result.name),
                      on_one_line(result.detail)));
    results.push_back(std::move(result));
  }
  return 0;
}

}  // namespace

int run_check(const CheckOptions& options) {
  for (const std::string& report : {options.junit, options.html})
    check_may_write(report, options.suite, true);
  std::vector<CaseResult> results;
  if (const int status = run_cases(options, results); status != 0) return status;
  const std::string suite = fs::path(options.suite).filename();
  if (!options.junit.empty()) write_file(options.junit, junit_report(suite, results));
  if (!options.html.empty()) write_file(options.html, html_report(suite, results));
  fmt::print(stderr, "{}\n", totals_of(results));
  return std::all_of(results.begin(), results.end(), std::mem_fn(&CaseResult::is_good)) ? 0 : 1;
}

}  // namespace flyback
