// What `flyback play` is asked for, and what it reports.
#pragma once

#include "player/options/excerpt.h"
#include "player/options/monitor_choice.h"

namespace flyback {

struct PlayOptions {
  MonitorChoice monitor;
  Excerpt excerpt;
  std::vector<std::string> inputs;
  bool loop = false;
  bool keep_open = false;
  bool fullscreen = false;
  bool mute = false;
};

struct PlayStats {
  std::int64_t frames_shown = 0;
  std::int64_t frames_dropped = 0;
  double av_offset_ms_max = 0;  // A frame's time against the sound's, as it is presented.
  double seconds = 0;           // From the window's opening to its closing.
  int inputs_failed = 0;
  // From the capture of a live frame to the end of its presenting.
  std::int64_t frames_captured = 0;
  double capture_delay_ms_sum = 0;
  double capture_delay_ms_max = 0;
};

}  // namespace flyback
