#include "player/window/exporter.h"

namespace flyback {

void Exporter::start(const ExportSubject& subject, Tuning& tuning, const Tracks& tracks,
                     const Cutout& cutout) {
  std::vector<Argument> arguments = choices_.arguments(subject, monitor_to_export(tuning, cutout));
  for (Argument& argument : tracks.render_arguments()) arguments.push_back(std::move(argument));
  export_.emplace(std::move(arguments), choices_.free_path(subject));
  outcome_.clear();
  has_failed_ = false;
}

bool Exporter::stop() {
  while (export_ && export_->has_written_its_file()) follow(1);
  if (export_) export_->stop();
  return export_.has_value();
}

void Exporter::follow(double wait_s) {
  if (!export_) return;
  if (!export_->follow(wait_s)) return notices_.keep(Notices::kExport, export_->state());
  outcome_ = export_->state();
  has_failed_ = export_->has_failed();
  export_.reset();
  has_failed_ ? warn(outcome_) : tell(outcome_);
  notices_.mention(Notices::kExport, outcome_);
}

void Exporter::finish() {
  if (export_) export_->stop();
  while (export_) follow(1);
}

// A grid stays when the monitor or the mode changes to one for which none is looked for unasked.
MonitorChoice monitor_to_export(Tuning& tuning, const Cutout& cutout) {
  MonitorChoice choice = tuning.as_choice();
  PixelsOption& pixels = choice.framing.pixels;
  if (cutout.grid && pixels.kind == PixelsOption::kNotGiven) pixels.kind = PixelsOption::kAuto;
  return choice;
}

}  // namespace flyback
