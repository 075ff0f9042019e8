#include "player/window/mouse.h"

#include <algorithm>
#include <utility>

#include "player/window/keys.h"
#include "player/window/overlay_style.h"
#include "player/window/player.h"

namespace flyback {
namespace {

constexpr double kBarShowsS = 1;  // As long as mpv's pointer.
constexpr double kBarShowsUnderThePointerS = 5;
constexpr int kVolumePercentPerStep = 5;

}  // namespace

bool Mouse::is_on_the_seek_bar() const {
  return bar_.seek_bar &&
         (drag_ == Drag::kTime || bar_.pointer.y >= SeekBar::top_in(player_.picture_size()));
}

bool Mouse::is_on_the_divider() const {
  const Viewer::Overlays& overlays = player_.viewer().overlays();
  const Size picture = player_.picture_size();
  return overlays.split && std::abs(bar_.pointer.x - overlays.divider * picture.width) <=
                               overlay::control_height(picture);
}

bool Mouse::lay_out() {
  const Viewer::Overlays& overlays = player_.viewer().overlays();
  const Playlist& playlist = player_.navigator().playlist();
  const BarState now = {
      .picture = player_.picture_size(),
      .has_seek_bar = bar_.seek_bar.has_value(),
      .has_other_inputs = playlist.has(1),
      .has_sound = player_.info().has_sound(),
      .is_paused = drag_ == Drag::kTime ? !plays_after_drag_ : player_.state().is_paused(),
      .is_muted = player_.tracks().is_muted(),
      .loops = playlist.loops(),
      .is_split = overlays.split,
      .has_loupe = overlays.loupe,
      .has_scope = overlays.scope,
      .shows_menu = shows_menu_,
      .speed = player_.navigator().speed()};
  if (!update_if_changed(laid_out_for_, now)) return false;
  bar_.layout = lay_out_bar(now);
  return true;
}

void Mouse::take(const WindowEvent& event) {
  if (event.kind == WindowEvent::kWheel)
    return player_.tracks().change_volume(kVolumePercentPerStep * event.count);
  if (drag_ == Drag::kTime && event.pixel.x != bar_.pointer.x) dragged_to_x_ = event.pixel.x;
  if (drag_ == Drag::kDivider) {
    player_.viewer().overlays().divider =
        std::clamp(event.pixel.x / player_.picture_size().width, 0.0, 1.0);
  }
  bar_.pointer = event.pixel;
  if (event.kind == WindowEvent::kUnderPointer) return;
  moved_at_s_ = wall_.now_s();
  has_moved_ = true;
  if (event.kind == WindowEvent::kPress) press(event.count);
  if (event.kind == WindowEvent::kRelease) release();
}

bool Mouse::close_menu() { return std::exchange(shows_menu_, false); }

void Mouse::press(int clicks) {
  lay_out();
  const bool follows_one = std::exchange(last_press_was_on_the_picture_, false);
  const bool showed_menu = close_menu();
  if (const BarButton* button = bar_.button_at(bar_.pointer)) {
    if (!button->key.empty()) return do_what_key_does(player_, button->key);
    shows_menu_ = !showed_menu;
  } else if (is_on_the_seek_bar()) {
    drag_ = Drag::kTime;
    dragged_to_x_ = bar_.pointer.x;
    plays_after_drag_ = !player_.state().is_paused();
    if (plays_after_drag_) player_.toggle_pause();
  } else if (showed_menu || bar_.pointer.y >= bar_.layout.row.top) {
    return;
  } else if (is_on_the_divider()) {
    drag_ = Drag::kDivider;
  } else if (clicks == 1 || follows_one) {
    press_on_the_picture(clicks);
  }
}

// The second click of a double one undoes the first.
void Mouse::press_on_the_picture(int clicks) {
  Viewer::Overlays& overlays = player_.viewer().overlays();
  if (!std::exchange(overlays.help, {}).empty()) return;
  if (overlays.invitation) return player_.panel().open(PanelPage::kOpen);
  last_press_was_on_the_picture_ = true;
  if (!player_.state().is(PlayState::kAtTheEnd)) player_.toggle_pause();
  if (clicks % 2 == 0) player_.toggle_full_screen();
}

void Mouse::seek_to_the_drag() {
  if (const std::optional<double> x = std::exchange(dragged_to_x_, std::nullopt);
      x && bar_.seek_bar)
    player_.navigator().seek_to(bar_.seek_bar->time_at(*x, player_.picture_size()));
}

void Mouse::release() {
  if (std::exchange(drag_, Drag::kNone) != Drag::kTime) return;
  seek_to_the_drag();
  if (plays_after_drag_ && player_.state().is_paused()) player_.toggle_pause();
}

bool Mouse::update() {
  if (!player_.is_seeking()) seek_to_the_drag();

  const bool is_on_a_button = bar_.button_at(bar_.pointer) != nullptr;
  const bool is_active =
      is_dragging() || shows_menu_ ||
      wall_.now_s() < moved_at_s_ + (is_on_a_button ? kBarShowsUnderThePointerS : kBarShowsS);
  Viewer::Overlays& overlays = player_.viewer().overlays();
  const bool points_at_things = player_.panel().is_open() || player_.viewer().follows_pointer() ||
                                overlays.invitation || player_.state().is_paused();
  if (update_if_changed(cursor_, is_active || points_at_things ? Cursor::kShown : Cursor::kHidden))
    player_.window().set_cursor(cursor_);

  const bool has_come_or_gone =
      update_if_changed<const ControlBar*>(overlays.bar, is_active ? &bar_ : nullptr);
  if (!is_active) return has_come_or_gone;
  const bool has_other_buttons = lay_out();
  if (bar_.seek_bar) bar_.seek_bar->position_s = player_.position_s();
  bar_.points_at_a_time = drag_ != Drag::kDivider && is_on_the_seek_bar();
  return std::exchange(has_moved_, false) || has_come_or_gone || has_other_buttons;
}

}  // namespace flyback
