#pragma once

#include "player/window/playback.h"
#include "player/window/viewer.h"
#include "player/window/window.h"

namespace flyback {

struct PlayStats {
  std::int64_t frames_shown = 0;
  std::int64_t frames_dropped = 0;
  double av_offset_ms_max = 0;  // A frame's time against the sound's, as it is presented.
  double seconds = 0;
  int inputs_failed = 0;
};

// The list of inputs, and the loop that shows each frame when the clock reaches it.
class Player {
 public:
  // Throws if no input can be opened, or there is no display.
  explicit Player(const PlayOptions& options);
  PlayStats run();

  // What the keys do.
  void quit() { quit_ = true; }
  void toggle_pause();
  void seek_by(double seconds);
  void step_forward();
  void step_back();
  void change_volume(int percent);
  void toggle_mute();
  void toggle_loop();
  void toggle_subtitles();
  void skip(int inputs);
  void take_screenshot();
  [[nodiscard]] Window& window() { return *window_; }
  [[nodiscard]] Viewer& viewer() { return *viewer_; }

 private:
  std::unique_ptr<Input> open_from_here(int direction);
  void start(std::unique_ptr<Input> input, double start_s);
  void seek_to(double time_s);
  void finish_input();
  void handle(const WindowEvent& event);
  // Does what is due. Returns how long nothing more will be.
  double work();
  void show_next_frame();
  void catch_up_monitor();
  void apply_volume();

  const PlayOptions& options_;
  std::vector<std::string> inputs_;
  int index_ = 0;
  std::optional<Viewer> viewer_;
  std::optional<Window> window_;
  std::unique_ptr<Speaker> speaker_;
  bool speaker_tried_ = false;
  std::optional<Playback> playback_;

  bool quit_ = false;
  bool paused_ = false;
  bool loop_;
  bool loop_this_one_ = false;
  bool muted_;
  bool subtitles_on_ = true;
  int volume_percent_ = 100;

  bool needs_first_frame_ = true;  // The clock waits for it.
  bool stepped_ = false;
  bool dirty_ = false;
  double monitor_clock_s_ = 0;  // The film's time that the monitor has been brought up to.
  double monitor_wall_s_ = 0;
  double drawn_at_wall_s_ = 0;
  double draw_cost_s_ = 0;
  PlayStats stats_;
};

}  // namespace flyback
