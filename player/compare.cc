#include <cmath>
#include <nlohmann/json.hpp>

#include "io/files.h"
#include "io/regression/diff_image.h"
#include "player/commands.h"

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

}  // namespace

// As with cmp, 1 means different, so any trouble is 2.
int run_compare(const CompareOptions& options) try {
  for (const std::string& file : options.files) check_may_write(options.diff, file, true);
  const Comparison comparison =
      compare_files(options.files[0], options.files[1], options.tolerance);
  for (const std::string& warning : comparison.warnings) warn(warning);
  if (!options.diff.empty()) write_file(options.diff, diff_png(comparison));
  print(options.json ? comparison_json(comparison) : comparison_text(comparison));
  return comparison.alike() ? 0 : 1;
} catch (const std::exception& error) {
  throw UsageError("{}", error.what());
}

}  // namespace flyback
