#pragma once

#include <set>

#include "io/media/background_job.h"
#include "player/excerpt.h"
#include "player/window/playback.h"
#include "player/window/viewer.h"

namespace flyback {

struct PlayOptions {
  MonitorChoice monitor;
  Excerpt excerpt;
  std::vector<std::string> inputs;
  bool loop = false;
  bool fullscreen = false;
  bool mute = false;
};

struct PlayStats {
  std::int64_t frames_shown = 0;
  std::int64_t frames_dropped = 0;
  double av_offset_ms_max = 0;  // A frame's time against the sound's, as it is presented.
  double seconds = 0;           // From the window's opening to its closing.
  int inputs_failed = 0;
};

// The list of inputs, and the loop that shows each frame when the clock reaches it.
class Player {
 public:
  // Throws if no input can be opened, or there is no display.
  Player(const PlayOptions& options, Devices& devices, FileLedger& files);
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
  // Where the player is going. What it is playing goes on until that is open.
  struct Destination {
    enum Reason { kNext, kSkip, kSeek, kDrop };
    Reason reason = kNext;
    std::string name;
    int index = 0;      // In the list; of a dropped file, the place that it will take.
    int direction = 1;  // In which to go on, if it cannot be opened.
    double start_s = 0;
  };

  std::unique_ptr<OpenInput> open_first(const Settings& settings);
  void begin_opening(const Destination& destination, const Settings& settings);
  void go_to(const Destination& destination);
  void take_dropped(const std::string& path);
  void go_to_index(Destination::Reason reason, int index, int direction);
  void arrive_if_open(double wait_s);
  void give_up_on(const Destination& destination, const Error& error);
  void start(std::unique_ptr<OpenInput> open);
  void seek_to(double time_s);
  void close_playback();
  void finish_input();
  [[nodiscard]] bool can_repeat() const;
  [[nodiscard]] std::optional<Subtitles> wanted_subtitles(const Input& input) const;
  void load_subtitles(const Input& input);
  void warn_once(const std::string& message);
  void play_to_the_end();
  void handle(const WindowEvent& event);
  // Does what is due. Returns how long nothing more will be.
  double work();
  double redraw_if_due(double idle_s);
  void show_next_frame();
  void present_drawn_frame();
  void paint();
  void pause_on_a_frame();
  void catch_up_monitor();
  void apply_volume();
  [[nodiscard]] double wall_s() const { return devices_.now_s(); }
  [[nodiscard]] Motion motion() const { return paused_ ? Motion::kPaused : Motion::kPlaying; }

  const PlayOptions& options_;
  Devices& devices_;
  FileLedger& files_;
  std::vector<std::string> inputs_;
  int index_ = 0;
  Destination destination_;
  std::optional<Opening> opening_;
  std::optional<Viewer> viewer_;
  std::unique_ptr<Window> window_;
  Speaker speaker_;
  std::unique_ptr<Playback> playback_;
  std::set<std::string> warnings_;

  bool quit_ = false;
  bool paused_ = false;
  bool loop_;
  bool loop_this_one_ = false;
  bool muted_;
  enum class SubtitleWish { kAsUsual, kOn, kOff };
  SubtitleWish subtitle_wish_ = SubtitleWish::kAsUsual;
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
