#include <cmath>
#include <nlohmann/json.hpp>

#include "io/file_ledger.h"
#include "io/regression/diff_image.h"
#include "pipeline/base/text.h"
#include "player/commands/commands.h"
#include "player/options/monitor_choice.h"
#include "player/options/values.h"

namespace flyback {
namespace {

std::string comparison_json(const Comparison& comparison) {
  const auto& [one, other] = comparison.sizes;
  nlohmann::ordered_json json = {{"alike", comparison.alike()},
                                 {"summary", comparison.summary()},
                                 {"sizes", {{one.width, one.height}, {other.width, other.height}}},
                                 {"frames", comparison.frames},
                                 {"tolerance", comparison.tolerance}};
  const Comparison::Figures figures = comparison.figures.value_or(Comparison::Figures{});
  const auto add = [&](const char* key, auto value) {
    json[key] = nullptr;
    if (comparison.figures) json[key] = value;
  };
  add("max_difference", figures.largest_difference);
  add("samples", figures.samples);
  add("samples_over_tolerance", figures.samples_over_tolerance);
  add("psnr_db", figures.psnr_db);  // JSON has no infinity, so that becomes null.
  add("ssim", figures.ssim);
  add("worst_frame", figures.worst_frame);
  return json.dump(2) + '\n';
}

std::string comparison_text(const Comparison& comparison) {
  std::string verdict =
      fmt::format("{}: {}\n", comparison.alike() ? "alike" : "different", comparison.summary());
  if (!comparison.figures) return verdict;
  const Comparison::Figures& figures = *comparison.figures;
  return verdict + fmt::format(
                       "largest difference  {}\nover tolerance      {} of {} samples\nPSNR         "
                       "       {:.2f} dB\n"
                       "SSIM                {:.6f}\nworst frame         {}\n",
                       figures.largest_difference, figures.samples_over_tolerance, figures.samples,
                       figures.psnr_db, figures.ssim, figures.worst_frame);
}

struct CompareOptions {
  std::array<std::string, 2> files;
  int tolerance = 0;
  std::string diff;
  bool json = false;
};

// As with cmp, 1 means different, so any trouble is 2.
int run_compare(const CompareOptions& options) try {
  FileLedger files;
  for (const std::string& file : options.files) note_input(file, files);
  files.prints();
  const std::optional<OutputFile> diff = files.claim_if_named(options.diff, {});
  const Comparison comparison =
      compare_files(options.files[0], options.files[1], options.tolerance);
  for (const std::string& warning : comparison.warnings) warn(warning);
  if (diff) diff->write(diff_png(comparison));
  print(options.json ? comparison_json(comparison) : comparison_text(comparison));
  return comparison.alike() ? 0 : 1;
} catch (const std::exception& error) {
  throw UsageError("{}", error.what());
}

}  // namespace

int compare_command(Flags& flags) {
  using Value = const std::string&;
  CompareOptions options;
  flags.operand("A", "The expected one", options.files[0]);
  flags.operand("B", "The actual one", options.files[1]);
  flags.value("--tolerance", "CODES", "Differences up to this are alike; default 0", [&](Value v) {
    options.tolerance = static_cast<int>(number_within(v, 0, 255, "--tolerance"));
  });
  flags.value("--diff", "OUT.png", "Draw the worst frame: expected, actual and a heat map",
              [&](Value v) {
                check_extension(v, {"png"});
                options.diff = v;
              });
  flags.on_off("--json", "Print the figures as JSON", options.json);
  flags.parse();
  return run_compare(options);
}

}  // namespace flyback
