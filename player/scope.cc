#include "pipeline/scope.h"

#include "io/figures/plot.h"
#include "io/files.h"
#include "pipeline/base/text.h"
#include "player/commands.h"
#include "player/rig.h"

namespace flyback {
namespace {

Capture take(const ScopeOptions& options, const Monitor& monitor, const CapturedField& field,
             int line) try {
  std::vector<Probe> probes(options.probes.size());
  std::transform(options.probes.begin(), options.probes.end(), probes.begin(), find_probe);
  return options.field ? capture_field(monitor, field, probes)
                       : capture_line(monitor, field, probes, line, options.step_ns);
} catch (const Error& error) {
  throw UsageError("{}", error.what());
}

std::string conditions(const ScopeOptions& options, const Settings& settings, const Mode& mode) {
  return fmt::format(
      "{}, {}  |  {}, {:.3f} kHz, {:.2f} Hz  |  {}",
      options.monitor.bare ? "Test circuit"
                           : std::filesystem::path(options.monitor.monitor).stem().string(),
      Preamplifier::make(settings.preamp.chip)->part_number(), mode.name, mode.line_khz(),
      mode.field_hz(), shown_path(std::filesystem::path(options.input).filename()));
}

}  // namespace

int run_scope(const ScopeOptions& options) {
  const Settings settings = chosen_settings(options.monitor);
  check_may_write(options.output, options.input, true);
  Input input(options.input, {});
  Rig rig(options.monitor, settings, input.info());
  rig.frames().show(frame_at(input, options.start_s));
  Monitor& monitor = rig.monitor();
  monitor.run_script_to_end();
  const CapturedField field = monitor.capture_next_field();
  const int line = options.line.value_or(field.plan.mode.visible_lines() / 2);
  const Capture capture = take(options, monitor, field, line);

  if (lower_case(options.output).ends_with(".png")) {
    const std::string title =
        options.field ? "One field, from V-sync" : fmt::format("Line {}, from H-sync", line);
    write_file(options.output,
               capture_png(capture, title, conditions(options, monitor.settings(), field.plan.mode),
                           options.monitor.size));
  } else {
    write_file(options.output, capture_csv(capture));
  }
  rig.write_trace();
  return 0;
}

}  // namespace flyback
