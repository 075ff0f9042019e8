#include "player/window/panel/panel_door.h"

#include <utility>

namespace flyback {

PanelDoor::PanelDoor(Tuning& tuning, Notices& notices, const Window& window, const Clock& wall,
                     CutoutNow cutout, Panel::SetPixels set_pixels)
    : tuning_(tuning),
      notices_(notices),
      window_(window),
      wall_(wall),
      cutout_(std::move(cutout)),
      set_pixels_(std::move(set_pixels)) {}

void PanelDoor::toggle() {
  if (!panel_) panel_.emplace(tuning_, notices_, set_pixels_);
  is_open_ = !is_open_;
  lay_out();
}

void PanelDoor::follow_pointer(const WindowEvent& event) {
  if (panel_) panel_->take(event);
}

// What one layout changes, the next shows; and a new window or list first has to measure itself.
void PanelDoor::lay_out() {
  for (int pass = 0; is_open_ && pass < 2; ++pass)
    panel_->lay_out(window_.size(), wall_.now_s(), cutout_());
}

bool PanelDoor::offer(const WindowEvent& event) {
  using enum WindowEvent::Kind;
  if (event.kind == kPress && is_open_) panel_->take({.kind = kPointer, .pixel = event.pixel});
  lay_out();
  const bool takes =
      event.kind == kRelease
          ? std::exchange(has_the_press_, false)
          : is_open_ && (event.kind == kKey ? panel_->wants_keys() : panel_->wants_pointer());
  if (event.kind == kPress) has_the_press_ = takes;
  if (!takes) return false;
  panel_->take(event);
  lay_out();
  return true;
}

}  // namespace flyback
