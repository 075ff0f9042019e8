// A Presenter as the command line asks for it, with the frame buffer that feeds it decoded frames
// and the trace of its bus.
#pragma once

#include "io/media/frame_buffer.h"
#include "io/script_file.h"
#include "player/options/monitor_choice.h"

namespace flyback {

// Reads the script, and refuses a bad one.
Presentation presentation_for(const MonitorChoice& choice, const Settings& settings,
                              const Source& source);

class MediaPresenter {
 public:
  // Claims the file of --trace-bus.
  MediaPresenter(const MonitorChoice& choice, const Settings& settings, const Source& source,
                 FileLedger& files, ScriptObserver on_script_transfer = nullptr);

  [[nodiscard]] Presenter& presenter() { return presenter_; }
  [[nodiscard]] const Monitor& monitor() const { return presenter_.monitor(); }
  [[nodiscard]] FrameBuffer& frames() { return frames_; }

  void show(VideoFrame frame, double time_s);
  // The trace goes on, under the new monitor's name.
  void replace_monitor(const Settings& settings, const std::string& name);
  // If --trace-bus asked for it.
  void write_trace() const;

 private:
  [[nodiscard]] BusObserver tracer();

  std::optional<OutputFile> trace_file_;
  BusTrace trace_;
  FrameBuffer frames_;
  Presenter presenter_;
};

}  // namespace flyback
