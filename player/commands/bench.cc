#include <nlohmann/json.hpp>

#include "io/files.h"
#include "player/commands/bench_figures.h"
#include "player/commands/bench_run.h"
#include "player/commands/bench_sweep.h"
#include "player/commands/commands.h"

namespace flyback {
namespace {

using Json = nlohmann::ordered_json;

Json read_earlier(const std::string& path) {
  Json earlier = Json::parse(read_text_file(path), nullptr, /*allow_exceptions=*/false);
  if (!earlier.is_object() || !earlier.contains("stages"))
    throw Error("{}: is not the output of `flyback bench --json`", shown_path(path));
  return earlier;
}

std::optional<double> change_percent(const Json& earlier, const Section& section,
                                     const std::string& row, const Figure& figure) {
  const Json::json_pointer place = Json::json_pointer() / section.name / row / figure.name;
  if (!earlier.contains(place) || !earlier[place].is_number() || earlier[place] == 0)
    return std::nullopt;
  return 100 * (figure.value / earlier[place].get<double>() - 1);
}

std::string heading_for(const std::string& figure) {
  const std::map<std::string, std::string> headings = {{"mpx_per_s", "Mpx/s"},
                                                       {"scalar_mpx_per_s", "scalar Mpx/s"},
                                                       {"share_percent", "% of frame"},
                                                       {"swscale_ratio", "x libswscale"},
                                                       {"speedup", "speed-up"},
                                                       {"chip_mhz", "chip's MHz"},
                                                       {"times_real_time", "x real time"},
                                                       {"field_hz", "fields a second"}};
  return headings.contains(figure) ? headings.at(figure) : figure;
}

std::string as_text(const BenchReport& report, const BenchOptions& options, const Json& earlier) {
  std::string text =
      fmt::format("{}, {}: {} in {} to {}x{} on {}\n", report.processor,
                  options.monitor.kernels.target.name(), shown_path(report.input), report.mode,
                  report.size.width, report.size.height, shown_path(options.monitor.monitor));
  text += fmt::format("Signal pass: {}\nLight pass: {}\n", path_text(report.why_signal_in_floats),
                      path_text(report.why_light_in_floats));
  const int width = earlier.is_null() ? 16 : 20;
  for (const Section& section : report.sections) {
    text += fmt::format("\n{}\n{:<24}", section.title, "");
    for (const Figure& figure : section.rows.front().second)
      text += fmt::format("{:>{}}", heading_for(figure.name), width);
    for (const auto& [row, figures] : section.rows) {
      text += fmt::format("\n  {:<22}", row);
      for (const Figure& figure : figures) {
        std::string cell = fmt::format("{:.{}f}", figure.value,
                                       figure.value < 10    ? 2
                                       : figure.value < 100 ? 1
                                                            : 0);
        if (const std::optional<double> change = change_percent(earlier, section, row, figure))
          cell += fmt::format(" ({:+.1f}%)", *change);
        text += fmt::format("{:>{}}", cell, width);
      }
    }
    text += '\n';
  }
  return text;
}

std::string as_json(const BenchReport& report, const BenchOptions& options, const Json& earlier) {
  Json json = {{"version", FLYBACK_VERSION},
               {"processor", report.processor},
               {"target", options.monitor.kernels.target.name()},
               {"monitor", as_utf8(options.monitor.monitor)},
               {"input", as_utf8(report.input)},
               {"mode", report.mode},
               {"size", {report.size.width, report.size.height}},
               {"signal_path", path_text(report.why_signal_in_floats)},
               {"light_path", path_text(report.why_light_in_floats)}};
  Json changes = Json::object();
  for (const Section& section : report.sections) {
    for (const auto& [row, figures] : section.rows) {
      for (const Figure& figure : figures) {
        json[section.name][row][figure.name] = figure.value;
        if (const std::optional<double> change = change_percent(earlier, section, row, figure))
          changes[section.name][row][figure.name] = *change;
      }
    }
  }
  if (!earlier.is_null()) json["change_percent"] = changes;
  return json.dump(2) + '\n';
}

}  // namespace

int bench_command(Flags& flags) {
  BenchOptions options;
  flags.operand("INPUT", "Time this file instead of noise", options.input).is_required = false;
  flags.on_off("--json", "Print the figures as JSON", options.json);
  flags.text("--against", "EARLIER.json", "Show the change from an earlier run", options.against);
  bool sweeps = false;
  flags.on_off("--sweep", "Time each preset and look at each size, against the default monitor",
               sweeps);
  add_monitor_flags(flags, options.monitor);
  flags.parse();
  if (sweeps && (options.json || !options.against.empty()))
    throw UsageError("--sweep excludes {}", options.json ? "--json" : "--against");
  flags.warn_if_given({"--peak-nits"}, "on `bench`, which draws sRGB");

  FileLedger files;
  note_input(options.input, files);
  note_reads(options.monitor, files);
  files.reads(options.against, "the earlier run");
  files.prints();
  // Every monitor that is timed runs the script, which may come from a pipe.
  if (!options.monitor.script.empty())
    options.monitor.script_text = read_text_file(options.monitor.script);
  if (sweeps) {
    sweep_costs(options, flags.was_given("--monitor") ? Swept::kChosenMonitor : Swept::kEveryPreset,
                files);
    return 0;
  }
  const Json earlier = options.against.empty() ? Json() : read_earlier(options.against);
  const BenchReport report = measure_everything(options, files);
  print(options.json ? as_json(report, options, earlier) : as_text(report, options, earlier));
  return 0;
}

}  // namespace flyback
