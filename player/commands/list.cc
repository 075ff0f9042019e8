#include "io/monitor_file.h"
#include "pipeline/base/text.h"
#include "pipeline/scope.h"
#include "pipeline/signal/patterns.h"
#include "player/commands/commands.h"

namespace flyback {
namespace {

std::string list_monitors() {
  std::string text;
  for (const std::string& name : preset_names())
    text += fmt::format("{:<14}{}\n", name, load_monitor(name).description);
  return text;
}

std::string list_modes() {
  std::string text;
  for (const Mode& mode : built_in_modes()) {
    text += fmt::format("{:<14}{:8.3f} MHz {:8.3f} kHz {:7.3f} Hz{}\n", mode.name,
                        mode.pixel_clock_mhz, mode.line_khz(), mode.field_hz(),
                        mode.interlaced()         ? "  interlaced"
                        : mode.lines_per_row == 2 ? "  double-scanned"
                                                  : "");
  }
  return text;
}

std::string list_patterns() {
  std::string text;
  for (const Pattern& pattern : patterns())
    text += fmt::format("{:<12}{}\n", pattern.name, pattern.description);
  return text;
}

std::string list_probes() {
  std::string text;
  for (const Probe& probe : probes())
    text += fmt::format("{:<11}{:<5}{}\n", probe.name, probe.unit.empty() ? "0/1" : probe.unit,
                        probe.description);
  return text;
}

std::string list_keys() {
  Settings settings;
  std::string text;
  for (const Key& key : keys_of(settings))
    text += fmt::format("{:<30}{:<32}  {}\n", key.name, key.accepted(), key.help);
  return text;
}

std::string list_simd() {
  std::string text;
  for (const kernels::Target& target : kernels::Target::supported()) text += target.name() + '\n';
  return text;
}

struct Topic {
  std::string_view name;
  std::string (*text)();
};

constexpr std::array<Topic, 6> kTopics = {{{"monitors", list_monitors},
                                           {"modes", list_modes},
                                           {"patterns", list_patterns},
                                           {"probes", list_probes},
                                           {"keys", list_keys},
                                           {"simd", list_simd}}};

}  // namespace

int list_command(Flags& flags) {
  const Topic* topic = nullptr;
  flags.operand("WHAT", "monitors, modes, patterns, probes, keys or simd",
                [&](const std::string& name) {
                  topic = &kTopics[choose_name(name, names_of(kTopics), "what to list")];
                });
  flags.parse();
  print(topic->text());
  return 0;
}

}  // namespace flyback
