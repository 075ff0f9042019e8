#pragma once

#include "player/rendering/media_presenter.h"
#include "player/window/control_bar.h"
#include "player/window/overlays.h"

namespace flyback {

// Draws the monitor in the window, and what goes over it.
class Viewer {
 public:
  struct Overlays {
    bool split = false;
    double divider = 0.5;  // As a share of the width.
    bool scope = false;
    bool loupe = false;
    bool invitation = false;
    const ControlBar* bar = nullptr;
    std::span<const KeyHelp> help;  // Empty for none.
  };

  Viewer(MediaPresenter& media, const Notices& notices) : media_(media), notices_(notices) {}

  [[nodiscard]] Overlays& overlays() { return overlays_; }
  void point_at(Point pixel) { pointer_ = pixel; }
  [[nodiscard]] bool follows_pointer() const { return overlays_.scope || overlays_.loupe; }

  // The monitor alone.
  void draw_monitor(const Canvas& canvas);
  void draw(const Canvas& canvas);
  // How long the last draw() will do for the same frame; infinite once nothing changes.
  [[nodiscard]] double fresh_for_s() { return presenter().fresh_for_s(); }

  void press(Button button) { presenter().perform(button); }
  [[nodiscard]] bool menu_wants_arrows() const;

 private:
  [[nodiscard]] Presenter& presenter() { return media_.presenter(); }
  [[nodiscard]] Point pointer_on(const Canvas& canvas) const;

  MediaPresenter& media_;
  const Notices& notices_;
  Overlays overlays_;
  std::optional<Point> pointer_;
};

}  // namespace flyback
