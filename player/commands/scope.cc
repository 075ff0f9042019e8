#include "pipeline/scope.h"

#include "io/figures/plot.h"
#include "io/figures/vectorscope.h"
#include "io/files.h"
#include "pipeline/base/text.h"
#include "pipeline/television_scope.h"
#include "player/commands/commands.h"
#include "player/options/excerpt.h"
#include "player/options/values.h"
#include "player/rendering/media_presenter.h"

namespace flyback {
namespace {

struct ScopeOptions {
  MonitorChoice monitor;
  double start_s = 0;
  std::string input;
  std::vector<Probe> probes;
  std::string output;
  std::optional<int> line;
  std::optional<int> blank_line;
  bool field = false;
  bool vector = false;
  std::optional<double> step_ns;

  [[nodiscard]] bool is_plot() const { return extension_of(output) == "png"; }
};

ScopeOptions parse_scope_options(Flags& flags) {
  using Value = const std::string&;
  ScopeOptions options;
  flags.operand("INPUT", kInputHelp, options.input);
  flags.value("--probe", "A,B", "See `list probes`", [&](Value v) {
    for (const std::string_view name : split(v, ',')) options.probes.push_back(find_probe(name));
  });
  flags.on_off("--vector", "A vectorscope of the decoder's colour, in place of --probe",
               options.vector);
  flags
      .value("-o,--output", "OUT", ".csv, .png, or - for CSV",
             [&](Value v) {
               if (v != "-") check_extension(v, {"csv", "png"});
               options.output = v;
             })
      .is_required = true;
  flags.value("--line", "N", "A visible line, from 0; default the middle one", [&](Value v) {
    options.line = static_cast<int>(count_within(v, 0, 99'999, "--line"));
  });
  flags.value("--blank-line", "N", "A line above the picture, from 0 at V-sync", [&](Value v) {
    options.blank_line = static_cast<int>(count_within(v, 0, 99'999, "--blank-line"));
  });
  flags.value("--step-ns", "X", "Default one pixel",
              [&](Value v) { options.step_ns = number_within(v, 0.02, 1e5, "--step-ns"); });
  flags.on_off("--field", "A whole field, one row a line", options.field);
  flags.value("--start", "T", "Take the input's frame at this time",
              [&](Value v) { options.start_s = parse_time(v, "--start"); });
  flags.on_off("--overwrite", "Accepted; a capture always replaces OUT", [](bool /*on*/) {});
  add_bare_flag(flags, options.monitor);
  add_monitor_flags(flags, options.monitor);
  flags.parse();
  if (options.probes.empty() != options.vector)
    throw UsageError(
        "{}", options.vector ? "--vector excludes --probe" : "--probe or --vector is required");
  if (options.vector && !options.is_plot()) throw UsageError("--vector needs a .png as its output");
  if (options.vector) flags.warn_if_given({"--step-ns", "--field"}, "with --vector");
  if (options.blank_line && (options.field || options.line))
    throw UsageError("--blank-line excludes {}", options.line ? "--line" : "--field");
  if (options.field && (options.line || options.step_ns))
    throw UsageError("--field excludes {}", options.line ? "--line" : "--step-ns");
  flags.warn_if_given({"--zoom", "--exposure", "--peak-nits"},
                      "on `scope`, which draws no picture of the tube");
  if (!options.is_plot()) flags.warn_if_given({"--size"}, "on CSV");
  return options;
}

std::string conditions(const ScopeOptions& options, const Settings& settings, const Mode& mode) {
  return fmt::format("{}, {}  |  {}, {:.3f} kHz, {:.2f} Hz  |  {}",
                     options.monitor.wiring == Wiring::kTestCircuit
                         ? "Test circuit"
                         : std::filesystem::path(options.monitor.monitor).stem().string(),
                     Preamplifier::make(settings.preamp.chip)->part_number(), mode.name,
                     mode.line_khz(), mode.field_hz(),
                     shown_path(std::filesystem::path(options.input).filename()));
}

}  // namespace

int scope_command(Flags& flags) {
  const ScopeOptions options = parse_scope_options(flags);
  FileLedger files;
  note_reads(options.monitor, files);
  note_input(options.input, files);
  const OutputFile output = files.claim(options.output, {});
  const Settings settings = chosen_settings(options.monitor);
  Input input(options.input, input_options(options.monitor, settings));
  report_on(input, options.monitor);
  MediaPresenter media(options.monitor, settings, input.info(), files);
  media.show(frame_at(input, options.start_s), 0);
  media.presenter().run_script_to_end();

  const Monitor& monitor = media.monitor();
  const CapturedField field = media.presenter().capture_next_field();
  const bool is_in_the_decoder = options.vector || probes_the_decoder(options.probes);
  Mode mode =
      as_usage([&] { return is_in_the_decoder ? decoded_mode_of(monitor) : field.plan.mode; });
  mode.name = field.plan.mode.name;
  if (options.blank_line >= mode.v.first_active())
    throw UsageError("{} has only {} lines above its picture", mode.name, mode.v.first_active());
  const int line = options.blank_line ? *options.blank_line - mode.v.first_active()
                                      : options.line.value_or(mode.visible_lines() / 2);
  const std::string subtitle = conditions(options, monitor.settings(), mode);
  const std::optional<Size> size = options.monitor.framing.size
                                       ? std::optional(media.presenter().framing().output_size())
                                       : std::nullopt;
  if (options.vector) {
    const std::optional<int> chosen =
        options.line || options.blank_line ? std::optional(line) : std::nullopt;
    output.write(vectorscope_png(as_usage([&] { return capture_vectors(monitor, chosen); }),
                                 subtitle, size));
    media.write_trace();
    return 0;
  }
  const Capture capture = as_usage([&] {
    return options.field ? capture_field(monitor, field, options.probes)
                         : capture_line(monitor, field, options.probes, line, options.step_ns);
  });
  const std::string title =
      options.field        ? "One field, from V-sync"
      : options.blank_line ? fmt::format("Line {} after V-sync, from H-sync", *options.blank_line)
                           : fmt::format("Line {}, from H-sync", line);
  output.write(options.is_plot() ? capture_png(capture, title, subtitle, size)
                                 : capture_csv(capture));
  media.write_trace();
  return 0;
}

}  // namespace flyback
