// Renders each case of a suite, and compares it with its golden image.
#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>

#include "io/files.h"
#include "io/media/maker.h"
#include "io/regression/diff_image.h"
#include "io/regression/reports.h"
#include "io/suite_file.h"
#include "pipeline/base/text.h"
#include "player/commands/commands.h"
#include "player/options/render_options.h"
#include "player/options/values.h"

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

constexpr const char* kThisVersion = "flyback " FLYBACK_VERSION;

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
  options.output.maker = kThisVersion;
  options.monitor.threads = check.threads.value_or(options.monitor.threads);
  options.monitor.kernels = check.kernels.value_or(options.monitor.kernels);
  return options;
}

void accept_as_golden(const std::string& actual, const SuiteCase& each, FileLedger& files) {
  PendingFile golden(files.claim(
      each.golden, {.role = role::kGolden, .makes_folder = true, .updates = {role::kGolden}}));
  std::ifstream picture(actual, std::ios::binary);
  for (std::array<char, 1U << 16U> block{}; picture.read(block.data(), block.size()).gcount() > 0;)
    golden.append({block.data(), static_cast<std::size_t>(picture.gcount())});
  if (!picture.eof()) throw Error("cannot read {}", shown_path(actual));
  golden.finish();
}

// A new version may well draw a little differently.
std::string note_on_maker(const std::string& golden) {
  const std::string maker = maker_of(golden);
  if (maker == kThisVersion) return "";
  return fmt::format(
      "; the golden was made by {}, and this is {}: if the new picture is right, --update accepts "
      "it",
      maker.starts_with("flyback ") ? "another version, " + maker
                                    : "an earlier version or another program",
      kThisVersion);
}

// Returns whether the render is like its golden.
bool judge(const SuiteCase& each, const RenderOptions& render, const CheckOptions& options,
           CaseResult& result) {
  const std::string& actual = render.output.path;
  std::optional<Comparison> comparison;
  try {
    if (!fs::exists(each.golden))
      throw Error("there is no golden {}{}", shown_path(each.golden),
                  options.update ? "" : "; --update makes it");
    comparison = compare_files(each.golden, actual, each.tolerance);
    result.detail = comparison->summary();
  } catch (const Error& error) {
    result.detail = error.what();
  }
  const bool alike = comparison && comparison->alike();
  if (comparison && !alike && !options.update) result.detail += note_on_maker(each.golden);
  if (!options.html.empty())
    result.png = !comparison ? actual_png(compare_files(actual, actual, 0))
                 : alike     ? actual_png(*comparison)
                             : diff_png(*comparison);
  return alike;
}

struct Case {
  SuiteCase entry;
  RenderOptions render;
};

// The files of every case are noted, those that --only leaves out too.
std::vector<Case> prepare_cases(const std::vector<SuiteCase>& entries, const CheckOptions& options,
                                const ScratchFolder& scratch, FileLedger& files) {
  std::vector<Case> cases;
  for (const SuiteCase& each : entries) {
    files.reads(each.golden, role::kGolden);
    note_input(each.input, files);
    const bool is_chosen = each.name.find(options.only) != std::string::npos;
    std::optional<RenderOptions> render;
    try {
      render = render_options_for(each, options, scratch);
    } catch (const Error& error) {
      if (is_chosen) throw Error("{}:{}: {}", shown_path(options.suite), each.line, error.what());
    }
    if (render) note_reads(*render, files);
    if (is_chosen) cases.push_back({each, *render});
  }
  if (cases.empty())
    throw Error("{}: no case has {} in its name", shown_path(options.suite),
                in_quotes(options.only));
  return cases;
}

// Returns the status of a render that was interrupted, or 0.
int run_cases(const std::vector<Case>& cases, const CheckOptions& options, FileLedger& files,
              std::vector<CaseResult>& results) {
  std::map<fs::path, int> uses;
  for (const auto& [each, render] : cases) {
    const auto started = std::chrono::steady_clock::now();
    CaseResult result = {each.name};
    try {
      FileLedger scratch_files;
      if (const int status = run_render(render, scratch_files); status != 0) return status;
      // A golden that several cases share is the first one's.
      const bool may_update =
          uses[fs::path(each.golden).lexically_normal()]++ == 0 && options.update;
      const bool alike = judge(each, render, options, result);
      if (!alike && may_update) accept_as_golden(render.output.path, each, files);
      result.outcome = alike ? kPassed : may_update ? kUpdated : kFailed;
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
  FileLedger files;
  files.reads(options.suite, role::kSuite);
  files.prints();
  const std::optional<OutputFile> junit =
      files.claim_if_named(options.junit, {.role = "the JUnit report"});
  const std::optional<OutputFile> html =
      files.claim_if_named(options.html, {.role = "the HTML report"});
  const std::vector<SuiteCase> entries =
      parse_suite(read_text_file(options.suite), shown_path(options.suite));
  std::vector<CaseResult> results;
  {
    const ScratchFolder scratch;
    const WorkingFolder working(fs::path(options.suite).parent_path());
    const std::vector<Case> cases = prepare_cases(entries, options, scratch, files);
    if (const int status = run_cases(cases, options, files, results); status != 0) return status;
  }
  const std::string suite = fs::path(options.suite).filename();
  if (junit) junit->write(junit_report(suite, results));
  if (html) html->write(html_report(suite, results));
  write_standard_error(totals_of(results) + '\n');
  return std::all_of(results.begin(), results.end(), std::mem_fn(&CaseResult::is_good)) ? 0 : 1;
}

int check_command(Flags& flags) {
  using Value = const std::string&;
  CheckOptions options;
  flags.operand("SUITE", "A TOML file of cases", options.suite);
  flags.on_off("--update", "Accept the new pictures as golden", options.update);
  flags.text("--only", "TEXT", "Just the cases with this in their names", options.only);
  flags.text("--junit", "FILE", "Write JUnit XML", options.junit);
  flags.text("--html", "FILE", "Write a report with the pictures in it", options.html);
  flags.value("--threads", "N", "For every case",
              [&](Value v) { options.threads = parse_threads(v, "--threads"); });
  flags.value("--simd", "NAME", "For every case",
              [&](Value v) { options.kernels = {parse_target(v, "--simd")}; });
  flags.parse();
  return run_check(options);
}

}  // namespace flyback
