#include <cstdlib>
#include <nlohmann/json.hpp>

#include "player/commands/commands.h"
#include "player/interruption.h"
#include "player/window/last_monitor.h"
#include "player/window/player.h"
#include "player/window/sdl/devices.h"

namespace flyback {
namespace {

std::string stats_json(const PlayStats& stats) {
  nlohmann::ordered_json json = {{"frames_shown", stats.frames_shown},
                                 {"frames_dropped", stats.frames_dropped},
                                 {"av_offset_ms_max", std::round(10 * stats.av_offset_ms_max) / 10},
                                 {"seconds", std::round(1e3 * stats.seconds) / 1e3}};
  if (stats.frames_captured > 0) {
    const double mean_ms = stats.capture_delay_ms_sum / static_cast<double>(stats.frames_captured);
    json["capture_delay_ms"] = std::round(10 * mean_ms) / 10;
    json["capture_delay_ms_max"] = std::round(10 * stats.capture_delay_ms_max) / 10;
  }
  return json.dump(2) + '\n';
}

}  // namespace

int play_command(Flags& flags) {
  PlayOptions options;
  std::string stats_path;
  Flags::Flag& inputs = flags.operand(
      "INPUT", kInputsHelp, [&](const std::string& name) { options.inputs.push_back(name); });
  inputs.takes_many = true;
  inputs.is_required = false;
  flags.on_off("--loop", "Start again after the last one", options.loop);
  flags.on_off("--keep-open",
               "Stay on the last frame; with no INPUT, wait for a file to be dropped",
               options.keep_open);
  flags.on_off("--fullscreen", "Fill the screen", options.fullscreen);
  flags.on_off("--mute", "Start with the sound off", options.mute);
  add_excerpt_flags(flags, options.excerpt);
  flags.text("--stats", "FILE.json",
             "Write frame and sync counts, and a live source's delay, on exit", stats_path);
  add_monitor_flags(flags, options.monitor);
  flags.parse();
  if (options.inputs.empty() && !options.keep_open)
    throw UsageError("INPUT is required, or --keep-open for an empty window");
  if (options.inputs.empty() && !flags.was_given("--monitor") && !options.monitor.no_config)
    options.monitor.monitor = last_monitor();
  flags.warn_if_given({"--peak-nits"}, "in the window, which is sRGB");
  options.inputs = with_folders_opened(options.inputs);

  FileLedger files;
  for (const std::string& input : options.inputs) note_input(input, files);
  note_subtitles(options.excerpt.subtitle_file(), files);
  note_reads(options.monitor, files);
  note_adjustments(options.monitor, files);
  const std::optional<OutputFile> stats_file =
      files.claim_if_named(stats_path, {.role = "the file of --stats"});
  // SDL turns SIGTERM into a request to quit, after which the settings are saved.
  on_hang_up([](int /*number*/) { std::raise(SIGTERM); });
  SdlDevices devices;
  const PlayStats stats = Player(options, devices, files).run();
  if (stats_file) stats_file->write(stats_json(stats));
  const int status = stats.inputs_failed == 0 ? 0 : 1;
  if (devices.has_abandoned_audio()) std::_Exit(status);
  return status;
}

}  // namespace flyback
