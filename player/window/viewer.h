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
  void pass_time(double seconds);
  void show(VideoFrame frame);
  void draw(const Canvas& canvas, bool with_overlays = true);
  // How long the last draw() will do for the same frame; infinite once nothing changes.
  [[nodiscard]] double fresh_for_s();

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
  struct Loaded {
    std::string name;
    std::optional<SavedSettings> saved;
    Settings settings;  // With the saved adjustments and --set.
  };

  [[nodiscard]] Loaded load(const std::string& monitor) const;
  void save_adjustments();
  [[nodiscard]] bool has_faded() const;
  [[nodiscard]] bool is_at_rest();

  const MonitorChoice& choice_;
  InputInfo input_;
  Loaded loaded_;
  std::optional<Rig> rig_;
  double time_s_;
  double shown_at_s_ = 0;
  double drawn_at_s_ = 0;
  bool drawn_steady_ = false;
  bool drawn_disturbed_ = false;

  Overlays overlays_;
  std::optional<Point> pointer_;
  std::string notice_;
  double notice_until_s_ = 0;
};

}  // namespace flyback
