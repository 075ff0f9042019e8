#include "player/rig.h"

#include "io/files.h"
#include "io/monitor_file.h"
#include "pipeline/base/text.h"

namespace flyback {

Settings chosen_settings(const MonitorChoice& choice) {
  return with_overrides(load_monitor(choice.monitor), choice);
}

Settings with_overrides(Settings settings, const MonitorChoice& choice) try {
  // The test circuits have a clean, quick source, and chips with their own noise.
  if (choice.bare) {
    settings.signal = {};
    settings.preamp.noise = true;
  }
  return overridden(std::move(settings), choice.overrides);
} catch (const Error& error) {
  throw UsageError("{}", error.what());
}

Mode mode_for(const MonitorChoice& choice, const Settings& settings, const InputInfo& input) {
  if (choice.mode)
    return choice.bare ? *choice.mode : adapted_to(settings.deflection, *choice.mode);
  Mode preferred = preferred_mode(settings.deflection);
  if (!input.shape || !has_native_pixels(*input.shape, 4.0 / 3)) return preferred;
  return mode_for_size(settings.deflection, input.shape->size, preferred);
}

std::optional<Subtitles> subtitles_for(const Excerpt& excerpt, const Input& input) {
  if (excerpt.subtitles.empty()) return std::nullopt;
  const std::optional<int> track =
      excerpt.subtitles == "embedded" ? 0 : to_integer(excerpt.subtitles);
  if (!track)
    return Subtitles{excerpt.subtitles, std::nullopt,
                     excerpt.subtitles == input.name() ? input.info().origin_s : 0};
  if (!input.info().shape || !input.info().is_seekable)
    throw Error("{}: its own subtitles can be read only from a file", shown_path(input.name()));
  return Subtitles{input.name(), track, input.info().origin_s};
}

VideoFrame frame_at(Input& input, double time_s) {
  input.begin({.from_s = time_s});
  std::optional<MediaItem> item = input.next();
  if (!item) throw Error("{}: has no picture at {} s", shown_path(input.name()), time_s);
  VideoFrame frame = std::get<VideoFrame>(std::move(*item));
  while (frame.time_s < time_s && (item = input.next()) &&
         std::get<VideoFrame>(*item).time_s <= time_s + 1e-6) {
    frame = std::get<VideoFrame>(std::move(*item));
  }
  return frame;
}

Rig::Rig(const MonitorChoice& choice, const Settings& settings, const InputInfo& input,
         ScriptObserver on_script_transfer)
    : choice_(choice), frames_(choice.fit, settings.tube) {
  const Mode mode = mode_for(choice, settings, input);
  MonitorOptions options;
  options.on_script_transfer = std::move(on_script_transfer);
  if (!choice.script.empty())
    options.script =
        parse_script(choice.script_text ? *choice.script_text : read_text_file(choice.script),
                     shown_path(choice.script), settings, mode);
  for (const Command& command : options.script) {
    const Button* button = std::get_if<Button>(&command);
    script_measures_picture_ |=
        button != nullptr && (*button == Button::kAuto || *button == Button::kMenu);
  }
  if (!choice.trace_bus.empty()) {
    check_may_write(choice.trace_bus, choice.script, true);
    options.board.observer = [this](std::int64_t line, const I2cTransfer& transfer,
                                    const I2cResult& result) {
      trace_.add(line, transfer, result);
    };
  }
  options.cold = choice.cold;
  options.bottom_field_first = input.starts_on_bottom_field;
  build(settings, mode, std::move(options));
}

void Rig::replace_monitor(const Settings& settings, const Mode& mode) {
  frames_.set_tube(settings.tube);
  build(settings, mode, MonitorOptions());
}

void Rig::build(const Settings& settings, const Mode& mode, MonitorOptions options) {
  options.board.bare = choice_.bare;
  options.board.seed = choice_.seed;
  options.threads = choice_.threads;
  options.kernels = choice_.kernels;
  monitor_.emplace(settings, mode, frames_, std::move(options));
}

void Rig::write_trace() const {
  if (!choice_.trace_bus.empty()) write_file(choice_.trace_bus, trace_.text());
}

}  // namespace flyback
