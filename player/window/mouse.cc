#include "player/window/mouse.h"

#include <utility>

#include "player/window/player.h"

namespace flyback {
namespace {

constexpr double kBarShowsS = 1;  // As long as mpv's pointer.
constexpr int kVolumePercentPerStep = 5;

}  // namespace

bool Mouse::is_on_the_bar() const {
  return bar_ && (is_dragging_ || pointer_.y >= SeekBar::top_in(player_.window().size()));
}

void Mouse::take(const WindowEvent& event) {
  if (event.kind == WindowEvent::kWheel)
    return player_.tracks().change_volume(kVolumePercentPerStep * event.count);
  if (is_dragging_ && event.pixel.x != pointer_.x) dragged_to_x_ = event.pixel.x;
  pointer_ = event.pixel;
  if (event.kind == WindowEvent::kUnderPointer) return;
  moved_at_s_ = wall_.now_s();
  has_moved_ = true;
  if (event.kind == WindowEvent::kPress) press(event.count);
  if (event.kind == WindowEvent::kRelease) release();
}

// The second click of a double one undoes the first.
void Mouse::press(int clicks) {
  if (!is_on_the_bar()) {
    if (!player_.state().is(PlayState::kAtTheEnd)) player_.toggle_pause();
    if (clicks % 2 == 0) player_.toggle_full_screen();
    return;
  }
  is_dragging_ = true;
  dragged_to_x_ = pointer_.x;
  plays_after_drag_ = !player_.state().is_paused();
  if (plays_after_drag_) player_.toggle_pause();
}

void Mouse::release() {
  if (!std::exchange(is_dragging_, false)) return;
  if (const std::optional<double> x = std::exchange(dragged_to_x_, std::nullopt); x && bar_)
    player_.navigator().seek_to(bar_->time_at(*x, player_.window().size()));
  if (plays_after_drag_ && player_.state().is_paused()) player_.toggle_pause();
}

bool Mouse::update() {
  if (dragged_to_x_ && bar_ && !player_.is_seeking())
    player_.navigator().seek_to(
        bar_->time_at(*std::exchange(dragged_to_x_, std::nullopt), player_.window().size()));

  const bool is_active = is_dragging_ || wall_.now_s() < moved_at_s_ + kBarShowsS;
  const bool points_at_things = player_.panel().is_open() || player_.viewer().follows_pointer() ||
                                player_.state().is_paused();
  if (update_if_changed(cursor_, is_active || points_at_things ? Cursor::kShown : Cursor::kHidden))
    player_.window().set_cursor(cursor_);

  const SeekBar* shown = is_active && bar_ ? &*bar_ : nullptr;
  const bool has_come_or_gone = update_if_changed(player_.viewer().overlays().bar, shown);
  if (shown == nullptr) return has_come_or_gone;
  bar_->position_s = player_.position_s();
  bar_->is_paused = is_dragging_ ? !plays_after_drag_ : player_.state().is_paused();
  bar_->pointed_at_x = is_on_the_bar() ? std::optional(pointer_.x) : std::nullopt;
  return std::exchange(has_moved_, false) || has_come_or_gone;
}

}  // namespace flyback
