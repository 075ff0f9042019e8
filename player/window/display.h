#pragma once

#include "io/media/background_job.h"
#include "player/window/pacer.h"
#include "player/window/panel/panel_door.h"
#include "player/window/play_options.h"
#include "player/window/play_state.h"
#include "player/window/playback.h"
#include "player/window/viewer.h"

namespace flyback {

// Gets a playback's frames through the monitor and into the window, each when the Pacer says.
class Display {
 public:
  Display(Window& window, Clock& wall, MediaPresenter& media, Viewer& viewer, PanelDoor& panel,
          PlayState& state, PlayStats& stats, int threads);

  // It must stay until the next call. The monitor goes on by one field, to its start.
  void take_up(Playback& playback, double start_s);
  // Something other than the frame has changed.
  void ask_for_redraw() { is_stale_ = true; }
  // The drawings in which more than the frame may have changed.
  [[nodiscard]] std::int64_t changes_drawn() const { return changes_drawn_; }

  // How long the next frame can wait; empty if there is none yet.
  [[nodiscard]] std::optional<double> next_frame_due_in_s();
  void show_next_frame();
  // Between frames that are far enough apart, the monitor is drawn for its own sake. Returns the
  // shorter of `idle_s` and the time until that is due.
  double redraw_while_idle(double idle_s);

  // A frame may be waiting to be presented beside the drawing of the next.
  void present_drawn_frame();
  // The monitor's time is the film's while that runs, and the wall's while it stands.
  void catch_up_monitor();

 private:
  double redraw_if_due(double idle_s);
  Canvas begin_picture();
  void paint();
  void count_frame(double due_s);

  Window& window_;
  Clock& wall_;
  MediaPresenter& media_;
  Viewer& viewer_;
  PanelDoor& panel_;
  PlayState& state_;
  PlayStats& stats_;
  bool has_spare_thread_;
  Playback* playback_ = nullptr;

  Pacer pacer_;
  bool is_stale_ = false;
  std::int64_t changes_drawn_ = 0;
  double monitor_clock_s_ = 0;  // The film's time that the monitor has been brought up to.
  double monitor_wall_s_;
  double begin_cost_s_ = 0;              // Of getting the last canvas.
  std::optional<double> drawn_frame_s_;  // One that is yet to be presented.
  Canvas canvas_;
  BackgroundJob painter_;
};

}  // namespace flyback
