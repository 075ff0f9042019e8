#pragma once

#include "io/saved_settings.h"
#include "player/media_presenter.h"
#include "player/window/devices.h"
#include "player/window/overlays.h"

namespace flyback {

// The monitor in the window: which one it is, its saved adjustments, and what is drawn over it.
class Viewer {
 public:
  struct Overlays {
    bool split = false;
    bool scope = false;
    bool loupe = false;
    std::span<const KeyHelp> help;  // Empty for none.
  };

  struct Loaded {
    std::string name;
    std::optional<SavedSettings> saved;
    Settings settings;  // With the saved adjustments and --set.
  };

  static Loaded load(const std::string& monitor, const MonitorChoice& choice);
  Viewer(const MonitorChoice& choice, Loaded loaded, const Source& source, FileLedger& files,
         const Clock& wall);

  // Tells the ledger of the saved adjustments of every monitor that the keys can reach.
  static void note_reads(const MonitorChoice& choice, FileLedger& files);

  [[nodiscard]] MediaPresenter& media() { return media_; }
  [[nodiscard]] Presenter& presenter() { return media_.presenter(); }
  [[nodiscard]] FrameBuffer& frames() { return media_.frames(); }
  [[nodiscard]] Overlays& overlays() { return overlays_; }
  void point_at(Point pixel) { pointer_ = pixel; }
  [[nodiscard]] bool follows_pointer() const { return overlays_.scope || overlays_.loupe; }

  // The monitor alone, as the loupe shows it.
  void draw_monitor(const Canvas& canvas);
  void draw(const Canvas& canvas);
  // How long the last draw() will do for the same frame; infinite once nothing changes.
  [[nodiscard]] double fresh_for_s();

  void press(Button button);
  [[nodiscard]] bool menu_wants_arrows() const;
  void cycle_monitor(int step);
  void cycle_mode(int step);
  void notify(std::string text);
  [[nodiscard]] bool has_notice() const { return wall_.now_s() < notice_until_s_; }
  // Saves the adjustments and the bus trace.
  void finish();

 private:
  void save_adjustments();
  [[nodiscard]] Point pointer_on(const Canvas& canvas) const;

  const MonitorChoice& choice_;
  FileLedger& files_;
  const Clock& wall_;
  Loaded loaded_;
  MediaPresenter media_;

  Overlays overlays_;
  std::optional<Point> pointer_;
  std::string notice_;
  double notice_until_s_ = 0;  // On the wall's clock.
};

}  // namespace flyback
