#pragma once

#include <set>

#include "io/media/background_job.h"
#include "player/excerpt.h"
#include "player/window/export.h"
#include "player/window/mouse.h"
#include "player/window/panel.h"
#include "player/window/playback.h"
#include "player/window/viewer.h"

namespace flyback {

struct PlayOptions {
  MonitorChoice monitor;
  Excerpt excerpt;
  std::vector<std::string> inputs;
  std::vector<Argument> given;  // The command line.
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

// The list of inputs, and the loop that shows each frame when the clock reaches it.
class Player {
 public:
  // Throws if no input can be opened, or there is no display.
  Player(const PlayOptions& options, Devices& devices, FileLedger& files);
  PlayStats run();

  // What the keys and the mouse do.
  void quit() { quit_ = true; }
  void toggle_pause();
  void toggle_full_screen();
  void seek_by(double seconds);
  void seek_to(double time_s);
  void skip_chapter(int chapters);
  void step_forward();
  void step_back();
  void change_volume(int percent);
  void toggle_mute();
  void toggle_loop();
  void toggle_subtitles();
  void cycle_subtitles(int step);
  void cycle_sound_track();
  void delay_sound(double seconds);
  void skip(int inputs);
  void take_screenshot();
  void toggle_panel();
  void toggle_export();

  [[nodiscard]] Window& window() { return *window_; }
  [[nodiscard]] Viewer& viewer() { return *viewer_; }
  [[nodiscard]] Tuning& tuning() { return *tuning_; }
  [[nodiscard]] bool is_paused() const { return paused_; }
  [[nodiscard]] bool is_at_the_end() const { return is_at_the_end_; }
  [[nodiscard]] bool is_seeking() const { return opening_ || needs_first_frame_; }
  [[nodiscard]] bool has_panel() const { return shows_panel_; }
  // Where it is, or is going.
  [[nodiscard]] double position_s();

 private:
  // Where the player is going. What it is playing goes on until that is open.
  struct Destination {
    enum Reason { kNext, kSkip, kSeek, kDrop };
    Reason reason = kNext;
    std::string name;
    int index = 0;      // In the list; of a dropped file, the place that it will take.
    int direction = 1;  // In which to go on, if it cannot be opened.
    double start_s = 0;
    bool looks_again = false;  // For its pixel grid.
  };

  // player_inputs.cc
  std::unique_ptr<OpenInput> open_first(const Settings& settings);
  void begin_opening(const Destination& destination, const Settings& settings);
  void go_to(const Destination& destination);
  void take_dropped(const std::string& path);
  void go_to_index(Destination::Reason reason, int index, int direction);
  void arrive_if_open(double wait_s);
  void give_up_on(const Destination& destination, const Error& error);
  void start(std::unique_ptr<OpenInput> open);
  void close_playback();
  void finish_input();
  void finish_list();
  [[nodiscard]] bool can_repeat() const;
  void warn_once(const std::string& message);

  // player_tracks.cc
  [[nodiscard]] std::optional<Subtitles> wanted_subtitles(const Input& input) const;
  void load_subtitles(const Input& input);
  void check_can_reopen(std::string_view for_what) const;
  void apply_volume();

  // player_tools.cc
  bool panel_takes(const WindowEvent& event);
  void lay_out_panel();
  void set_pixels(const std::string& value);
  [[nodiscard]] std::vector<Argument> export_arguments();
  void follow_export(double wait_s);
  void finish_export();

  void play_to_the_end();
  void handle(const WindowEvent& event);
  void attend_to_all_else();
  // Does what is due. Returns how long nothing more will be.
  double work();
  double redraw_if_due(double idle_s);
  void show_next_frame();
  void present_drawn_frame();
  void paint();
  void pause_on_a_frame();
  void catch_up_monitor();
  void present() { window_->present(shows_panel_ ? &panel_->picture() : nullptr); }
  [[nodiscard]] Presenter& presenter() { return tuning_->media().presenter(); }
  [[nodiscard]] FrameBuffer& frames() { return tuning_->media().frames(); }
  [[nodiscard]] double wall_s() const { return devices_.now_s(); }
  [[nodiscard]] Motion motion() const { return paused_ ? Motion::kPaused : Motion::kPlaying; }

  const PlayOptions& options_;
  Devices& devices_;
  FileLedger& files_;
  std::vector<std::string> inputs_;
  int index_ = 0;
  Destination destination_;
  std::optional<Opening> opening_;
  Notices notices_;
  std::optional<Tuning> tuning_;
  std::optional<Viewer> viewer_;
  std::unique_ptr<Window> window_;
  Speaker speaker_;
  std::unique_ptr<Playback> playback_;
  Contents contents_;
  std::set<std::string> warnings_;
  Mouse mouse_;
  std::optional<Panel> panel_;  // From when it is first opened.
  bool shows_panel_ = false;
  bool panel_has_the_press_ = false;
  std::optional<Export> export_;

  bool quit_ = false;
  bool paused_ = false;
  bool is_at_the_end_ = false;  // And paused there by --keep-open.
  Motion screen_motion_ = Motion::kPaused;
  bool loop_;
  bool loop_this_one_ = false;
  bool muted_;
  enum class SubtitleWish { kAsUsual, kOn, kOff };
  SubtitleWish subtitle_wish_ = SubtitleWish::kAsUsual;
  // These two are for the present input.
  std::optional<Subtitles> chosen_subtitles_;
  std::optional<int> chosen_sound_track_;
  double sound_delay_s_;
  int volume_percent_ = 100;

  bool needs_first_frame_ = true;  // The clock waits for it.
  bool dirty_ = false;
  double monitor_clock_s_ = 0;  // The film's time that the monitor has been brought up to.
  double monitor_wall_s_ = 0;
  double drawn_at_wall_s_ = 0;
  double begin_cost_s_ = 0;  // Of getting the last canvas.
  double draw_cost_s_ = 0;
  double present_cost_s_ = 0;
  std::optional<double> drawn_frame_s_;  // One that is yet to be presented.
  PlayStats stats_;

  Canvas canvas_;
  BackgroundJob painter_;
};

}  // namespace flyback
