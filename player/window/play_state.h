#pragma once

#include "player/window/devices.h"

namespace flyback {

// What the player is doing. After each seek or change of input it waits for a first frame, with the
// clock stopped, and then plays or stays paused as it did before.
class PlayState {
 public:
  enum Name { kAboutToPlay, kAboutToPause, kPlaying, kPaused, kAtTheEnd, kClosed };

  [[nodiscard]] bool is(Name name) const { return name_ == name; }
  [[nodiscard]] bool awaits_frame() const { return is(kAboutToPlay) || is(kAboutToPause); }
  [[nodiscard]] bool is_paused() const { return !is(kAboutToPlay) && !is(kPlaying); }
  [[nodiscard]] Motion motion() const { return is_paused() ? Motion::kPaused : Motion::kPlaying; }

  void toggle_pause() {
    if (awaits_frame()) return become(is_paused() ? kAboutToPlay : kAboutToPause);
    if (!is(kAtTheEnd)) become(is_paused() ? kPlaying : kPaused);
  }
  void await_frame(Motion then) { become(then == Motion::kPaused ? kAboutToPause : kAboutToPlay); }
  void note_frame_shown() {
    if (awaits_frame()) become(is_paused() ? kPaused : kPlaying);
  }
  // Held there by --keep-open.
  void stop_at_the_end() { become(kAtTheEnd); }
  void close() { become(kClosed); }

 private:
  void become(Name name) {
    if (!is(kClosed)) name_ = name;
  }

  Name name_ = kAboutToPlay;
};

}  // namespace flyback
