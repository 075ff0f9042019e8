// A monitor set up as the command line asks, with the frame buffer that feeds it.
#pragma once

#include "io/media/input.h"
#include "io/script_file.h"
#include "pipeline/monitor.h"
#include "player/options.h"

namespace flyback {

// The chosen monitor, or `settings`, with --preamp and --set applied.
Settings chosen_settings(const MonitorChoice& choice);
Settings with_overrides(Settings settings, const MonitorChoice& choice);

Mode mode_for(const MonitorChoice& choice, const Settings& settings, const InputInfo& input);
std::optional<Subtitles> subtitles_for(const Excerpt& excerpt, const Input& input);

// The input's frame that is showing at this time. Begins the input.
VideoFrame frame_at(Input& input, double time_s);

class Rig {
 public:
  // Reads the script, and refuses a bad one.
  Rig(const MonitorChoice& choice, const Settings& settings, const InputInfo& input,
      ScriptObserver on_script_transfer = nullptr);
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  [[nodiscard]] FrameBuffer& frames() { return frames_; }
  [[nodiscard]] Monitor& monitor() { return *monitor_; }
  // Whether it can start an auto size, which depends for good on the picture of that moment.
  [[nodiscard]] bool script_measures_picture() const { return script_measures_picture_; }
  // Swaps in another monitor, warm, without the script.
  void replace_monitor(const Settings& settings, const Mode& mode);
  // If --trace-bus asked for it.
  void write_trace() const;

 private:
  void build(const Settings& settings, const Mode& mode, MonitorOptions options);

  const MonitorChoice& choice_;
  FrameBuffer frames_;
  BusTrace trace_;
  bool script_measures_picture_ = false;
  std::optional<Monitor> monitor_;
};

}  // namespace flyback
