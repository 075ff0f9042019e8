#include "player/window/panel/panel_door.h"

#include <utility>

#include "player/window/overlay_style.h"
#include "player/window/panel/panel.h"
#include "player/window/player.h"

namespace flyback {
namespace {

int panel_width_in(Size window) {
  constexpr double kWidthInLetters = 22.7;  // Beside a picture of 1024x768, that makes 1366.
  return std::min(round_to_int(kWidthInLetters * overlay::control_height(window)),
                  window.width * 7 / 8);
}

}  // namespace

PanelDoor::PanelDoor(Player& player, const Clock& wall) : player_(player), wall_(wall) {}

PanelDoor::~PanelDoor() = default;

void PanelDoor::open(PanelPage page) {
  if (!panel_) panel_ = std::make_unique<Panel>(player_);
  Window& window = player_.window();
  if (!std::exchange(is_open_, true)) window.make_room_beside(panel_width_in(window.size()));
  panel_->turn_to(page);
  lay_out();
}

void PanelDoor::close() {
  is_open_ = false;
  player_.window().make_room_beside(0);
}

void PanelDoor::toggle(PanelPage page) {
  is_open_ && panel_->page() == page ? close() : open(page);
}

Size PanelDoor::room_for_the_picture(Size window) const {
  return {window.width - (is_open_ ? panel_width_in(window) : 0), window.height};
}

// What one layout changes, the next shows; and a new list or a field that takes the keys first has
// to find its place.
void PanelDoor::lay_out() {
  for (int pass = 0; is_open_ && pass < 2; ++pass) {
    const Size window = player_.window().size();
    panel_->lay_out(window, panel_width_in(window), wall_.now_s());
  }
}

const PanelPicture* PanelDoor::picture() const { return is_open_ ? &panel_->picture() : nullptr; }

bool PanelDoor::has_news() const { return is_open_ && panel_->has_news(); }

bool PanelDoor::follow_pointer(const WindowEvent& event) {
  if (panel_) panel_->take(event);
  return is_open_ && (has_the_press_ || event.pixel.x >= player_.picture_size().width);
}

// A click on the picture still takes the keys from a field, so ImGui is told of every one.
bool PanelDoor::offer_click(const WindowEvent& event) {
  if (event.kind == WindowEvent::kRelease) {
    if (panel_) panel_->take(event);
    return std::exchange(has_the_press_, false);
  }
  if (!is_open_) return false;
  panel_->take({.kind = WindowEvent::kPointer, .pixel = event.pixel});
  lay_out();
  panel_->take(event);
  return has_the_press_ = panel_->wants_pointer();
}

bool PanelDoor::offer(const WindowEvent& event) {
  using enum WindowEvent::Kind;
  lay_out();
  bool takes = false;
  if (event.kind == kPress || event.kind == kRelease) {
    takes = offer_click(event);
  } else if (is_open_ && event.kind == kKey) {
    takes = panel_->take_key(event);
  } else if (is_open_ && panel_->wants_pointer()) {
    takes = true;
    panel_->take(event);
  }
  lay_out();
  if (takes) panel_->act();
  return takes;
}

}  // namespace flyback
