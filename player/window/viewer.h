#pragma once

#include "io/saved_settings.h"
#include "player/rig.h"
#include "player/window/overlays.h"

namespace flyback {

// The monitor in the window: which one it is, its saved adjustments, and what is drawn over it.
// Its time runs on while the film is paused, and never goes back when the film does.
class Viewer {
 public:
  struct Overlays {
    bool split = false;
    bool scope = false;
    bool loupe = false;
    std::span<const KeyHelp> help;  // Empty for none.
  };

  Viewer(const MonitorChoice& choice, const InputInfo& input, double start_s);

  [[nodiscard]] FrameBuffer& frames() { return rig_->frames(); }
  [[nodiscard]] Overlays& overlays() { return overlays_; }
  void point_at(Point pixel) { pointer_ = pixel; }
  [[nodiscard]] bool follows_pointer() const { return overlays_.scope || overlays_.loupe; }

  // Changes mode if the input calls for it.
  void connect(const InputInfo& input);
  void pass_time(double seconds) { time_s_ += std::max(seconds, 0.0); }
  void show(VideoFrame frame);
  void draw(const Canvas& canvas, bool with_overlays = true);
  // Whether drawing again would give the same picture.
  [[nodiscard]] bool is_steady();

  void press(Button button);
  [[nodiscard]] bool menu_wants_arrows() {
    return rig_->monitor().board().firmware()->menu().wants_arrows();
  }
  void cycle_monitor(int step);
  void cycle_mode(int step);
  void notify(std::string text);
  // Saves the adjustments and the bus trace.
  void finish();

 private:
  Settings load(const std::string& monitor);
  void save_adjustments();

  const MonitorChoice& choice_;
  InputInfo input_;
  std::string monitor_name_;
  std::optional<SavedSettings> saved_;
  Settings as_loaded_;
  std::optional<Rig> rig_;
  double time_s_;
  bool drawn_steady_ = false;

  Overlays overlays_;
  std::optional<Point> pointer_;
  std::string notice_;
  double notice_until_s_ = 0;
};

}  // namespace flyback
