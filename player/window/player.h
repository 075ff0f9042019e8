#pragma once

#include "player/window/display.h"
#include "player/window/ending.h"
#include "player/window/exporter.h"
#include "player/window/mouse.h"
#include "player/window/navigator.h"

namespace flyback {

// The window's loop, and the actions that need more than one of its parts.
class Player : private Navigator::Host {
 public:
  // Throws if no input can be opened, or there is no display.
  Player(const PlayOptions& options, Devices& devices, FileLedger& files);
  PlayStats run();

  void quit() { state_.close(); }
  void toggle_pause();
  void toggle_full_screen();
  void seek_by(double seconds);
  void skip_chapter(int chapters);
  void step_forward();
  void step_back();
  void cycle_sound_track();
  void delay_sound(double seconds);
  void set_speed(double speed);
  void take_screenshot();
  void toggle_export();
  // From now on the end of the list does not close the window.
  void keep_open() { ending_.keep_open(); }

  // The keys, the mouse and the panel call these for all else.
  [[nodiscard]] Window& window() { return *window_; }
  [[nodiscard]] Viewer& viewer() { return *viewer_; }
  [[nodiscard]] Tuning& tuning() { return *tuning_; }
  [[nodiscard]] Navigator& navigator() { return navigator_; }
  [[nodiscard]] Tracks& tracks() { return tracks_; }
  [[nodiscard]] PanelDoor& panel() { return *panel_; }
  [[nodiscard]] Mouse& mouse() { return mouse_; }
  [[nodiscard]] Exporter& exporter() { return exporter_; }
  [[nodiscard]] Notices& notices() { return notices_; }
  [[nodiscard]] const Input& input() const { return playback_->input(); }
  [[nodiscard]] const InputInfo& info() const { return input().info(); }
  [[nodiscard]] Size picture_size() const { return panel_->room_for_the_picture(window_->size()); }
  // Throws an Error that says why, if there is nothing that can be exported.
  [[nodiscard]] ExportSubject export_subject();
  [[nodiscard]] const PlayState& state() const { return state_; }
  [[nodiscard]] bool is_seeking() const { return navigator_.is_opening() || state_.awaits_frame(); }
  // Where it is, or is going.
  [[nodiscard]] double position_s() { return navigator_.sought_s().value_or(playback_->clock_s()); }

 private:
  [[nodiscard]] InputOptions input_options(const std::string& name) override;
  [[nodiscard]] bool can_repeat() const override;
  void start(std::unique_ptr<OpenInput> open, Navigator::Reason reason) override;
  void finish_list() override { stop_at_the_end(false); }
  void dress_window(const Input& input);
  void close_playback();
  void decide_at_the_end();
  void stop_at_the_end(bool can_repeat);

  void play_to_the_end();
  void let_the_export_end();
  void poll_parts();
  void follow_framing();
  // Does what is due. Returns how long nothing more will be.
  double work();
  void handle(const WindowEvent& event);
  void pause_on_a_frame();
  void follow_pointer(const WindowEvent& event);
  // Unlike the clock, this is never past the last frame.
  [[nodiscard]] double shown_s();

  const PlayOptions& options_;
  Devices& devices_;
  FileLedger& files_;
  PlayState state_;
  Ending ending_;
  bool could_repeat_ = false;  // When the input ended.
  PlayStats stats_;
  Notices notices_;
  // These wait for the first input, which decides the mode and the window's shape.
  std::optional<Tuning> tuning_;
  std::optional<Viewer> viewer_;
  std::unique_ptr<Window> window_;
  std::optional<PanelDoor> panel_;

  Speaker speaker_;
  Tracks tracks_;
  Navigator navigator_;
  std::unique_ptr<Playback> playback_;
  Mouse mouse_;
  Exporter exporter_;
  Motion screen_motion_ = Motion::kPaused;
  std::optional<Display> display_;
  std::int64_t framing_followed_at_ = -1;  // By the count of changes drawn.
};

}  // namespace flyback
