#include "player/monitor_choice.h"

#include "io/media/input.h"
#include "io/monitor_file.h"
#include "pipeline/base/platform.h"
#include "pipeline/base/text.h"
#include "player/values.h"

namespace flyback {
namespace {

// A frame has too few strips to keep more of them busy.
constexpr int kMostThreadsByDefault = 16;

void add_framing_flags(Flags& flags, FramingOptions& framing) {
  for (const FramingOption& option : framing_options()) {
    const std::string name = fmt::format("--{}", option.name);
    const auto take = [&, name](const std::string& value) { option.set(framing, value, name); };
    if (option.placeholder.empty()) {
      flags.on_off(name, std::string(option.help),
                   [take](bool on) { take(on ? "true" : "false"); });
    } else {
      flags.value(name, std::string(option.placeholder), std::string(option.help), take);
    }
  }
}

}  // namespace

void add_monitor_flags(Flags& flags, MonitorChoice& choice) {
  using Value = const std::string&;
  choice.monitor = kDefaultMonitor;
  choice.threads = std::min(platform::usable_processors(), kMostThreadsByDefault);
  flags.set_heading("Monitor");
  flags.text("--monitor", "NAME|FILE",
             "A preset (see `list monitors`) or a monitor file; default multisync-17",
             choice.monitor);
  flags.value("--preamp", "CHIP", "Fit tda4886, tda4887 or tda9206",
              [&](Value v) { choice.overrides.push_back(parse_assignment("preamp.chip=" + v)); });
  flags.value("--set", "KEY=VALUE", "Any key of a monitor file (see `list keys`); repeatable",
              [&](Value v) { choice.overrides.push_back(parse_assignment(v)); });
  add_framing_flags(flags, choice.framing);
  flags.text("--script", "FILE", "Timed events", choice.script);
  flags.text("--trace-bus", "FILE", "Log the firmware's I2C transfers as a script",
             choice.trace_bus);
  flags.on_off("--cold", "Start at power-on",
               [&](bool on) { choice.start = on ? Start::kCold : Start::kWarm; });
  flags.on_off("--no-config", "Neither read nor save the adjustments that `play` keeps",
               choice.no_config);
  flags.value("--threads", "N", "In all; default one for each processor",
              [&](Value v) { choice.threads = parse_threads(v, "--threads"); });
  flags.value("--simd", "NAME", "See `list simd`",
              [&](Value v) { choice.kernels = {parse_target(v, "--simd")}; });
  flags.value("--seed", "N", "For noise and power-on garbage", [&](Value v) {
    choice.seed = static_cast<std::uint64_t>(count_within(v, 0, INT64_MAX, "--seed"));
  });
}

void add_bare_flag(Flags& flags, MonitorChoice& choice) {
  flags.on_off("--bare", "The chips alone, in their datasheets' test circuits",
               [&](bool on) { choice.wiring = on ? Wiring::kTestBench : Wiring::kMonitor; });
}

std::vector<std::string> framing_flags() {
  std::vector<std::string> names = names_of(framing_options());
  for (std::string& name : names) name.insert(0, "--");
  return names;
}

Settings chosen_settings(const MonitorChoice& choice) {
  return with_overrides(load_monitor(choice.monitor), choice);
}

Settings with_overrides(Settings settings, const MonitorChoice& choice) {
  // The test circuits have a clean, quick source, and chips with their own noise.
  if (choice.wiring == Wiring::kTestBench) {
    settings.signal = {};
    settings.preamp.noise = true;
  }
  return as_usage([&] { return overridden(settings, choice.overrides); });
}

void note_reads(const MonitorChoice& choice, FileLedger& files) {
  if (!is_preset(choice.monitor)) files.reads(choice.monitor, role::kMonitor);
  if (!choice.script_text) files.reads(choice.script, role::kScript);
}

void note_input(const std::string& name, FileLedger& files) {
  if (!is_pattern(name)) files.reads(name, role::kInput);
}

}  // namespace flyback
