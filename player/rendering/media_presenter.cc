#include "player/rendering/media_presenter.h"

namespace flyback {

Presentation presentation_for(const MonitorChoice& choice, const Settings& settings,
                              const Source& source) {
  Presentation presentation = {settings,     choice.framing, {},
                               choice.start, choice.wiring,  choice.seed};
  if (!choice.script.empty()) {
    presentation.script =
        parse_script(choice.script_text ? *choice.script_text : read_text_file(choice.script),
                     shown_path(choice.script), settings, first_mode(presentation, source));
  }
  return presentation;
}

MediaPresenter::MediaPresenter(const MonitorChoice& choice, const Settings& settings,
                               const Source& source, FileLedger& files,
                               ScriptObserver on_script_transfer)
    : trace_file_(files.claim_if_named(choice.trace_bus, {.role = "the bus trace"})),
      frames_(choice.kernels),
      presenter_(presentation_for(choice, settings, source), source, frames_,
                 {choice.threads, choice.kernels, tracer(), std::move(on_script_transfer)}) {}

BusObserver MediaPresenter::tracer() {
  if (!trace_file_) return nullptr;
  return [this](std::int64_t line, const I2cTransfer& transfer, const I2cResult& result) {
    trace_.add(line, transfer, result);
  };
}

void MediaPresenter::show(VideoFrame frame, double time_s) {
  presenter_.clock().play_to(time_s);
  presenter_.show([&] { frames_.replace(std::move(frame)); });
}

void MediaPresenter::replace_monitor(const Settings& settings, const std::string& name) {
  trace_.begin_monitor(name);
  presenter_.replace_monitor(settings);
}

void MediaPresenter::write_trace() const {
  if (trace_file_) trace_file_->write(trace_.text());
}

}  // namespace flyback
