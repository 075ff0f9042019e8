#pragma once

#include "player/window/panel/panel.h"

namespace flyback {

// Opens and closes the panel, and says which of the window's events are the panel's.
class PanelDoor {
 public:
  using CutoutNow = std::function<const Cutout&()>;

  PanelDoor(Tuning& tuning, Notices& notices, const Window& window, const Clock& wall,
            CutoutNow cutout, Panel::SetPixels set_pixels);

  [[nodiscard]] bool is_open() const { return is_open_; }
  void toggle();
  void lay_out();
  // Null while it is closed.
  [[nodiscard]] const PanelPicture* picture() const {
    return is_open_ ? &panel_->picture() : nullptr;
  }

  void follow_pointer(const WindowEvent& event);
  // Returns whether it took the event.
  bool offer(const WindowEvent& event);

 private:
  Tuning& tuning_;
  Notices& notices_;
  const Window& window_;
  const Clock& wall_;
  CutoutNow cutout_;
  Panel::SetPixels set_pixels_;
  std::optional<Panel> panel_;  // From when it is first opened.
  bool is_open_ = false;
  bool has_the_press_ = false;
};

}  // namespace flyback
