#include "player/window/exporter.h"

namespace flyback {

bool Exporter::stop() {
  while (export_ && export_->has_written_its_file()) follow(1);
  if (export_) export_->stop();
  return export_.has_value();
}

bool Exporter::follow(double wait_s) {
  if (!export_) return false;
  if (!export_->follow(wait_s)) return update_if_changed(notices_.progress, export_->state());
  export_->has_failed() ? warn(export_->state()) : tell(export_->state());
  notices_.progress.clear();
  notices_.show(export_->state());
  export_.reset();
  return true;
}

void Exporter::finish() {
  if (export_) export_->stop();
  while (export_) follow(1);
}

std::vector<Argument> export_arguments(Tuning& tuning, const Tracks& tracks, const Excerpt& excerpt,
                                       const InputInfo& input, Size window) {
  MonitorChoice choice = tuning.as_choice();
  FramingOptions& framing = choice.framing;
  // The default goes by the monitor and the mode, which may have changed since the file was opened.
  if (input.shape && framing.pixels.kind == PixelsOption::kNotGiven)
    framing.pixels.kind = input.cutout.grid ? PixelsOption::kAuto : PixelsOption::kOff;
  // The tube of --fill has the window's shape.
  if (framing.fills && !framing.size) {
    const double scale = 1.0 * kDefaultOutputSize.height / std::min(window.width, window.height);
    framing.size = {2 * round_to_int(scale * window.width / 2),
                    2 * round_to_int(scale * window.height / 2)};
  }
  std::vector<Argument> arguments = arguments_for(choice);
  if (excerpt.start_s > 0) arguments.push_back({"--start", fmt::format("{}", excerpt.start_s)});
  if (excerpt.duration_s)
    arguments.push_back({"--duration", fmt::format("{}", *excerpt.duration_s)});
  for (Argument& argument : tracks.render_arguments()) arguments.push_back(std::move(argument));
  return arguments;
}

}  // namespace flyback
