#pragma once

#include <deque>

#include "io/media/reading/read_ahead.h"
#include "io/media/sound/tempo.h"
#include "player/window/opening.h"
#include "player/window/speaker.h"

namespace flyback {

// One input, playing from one point: its sound goes to the speaker, and its frames wait their turn.
// The clock follows the sound while there is any, and runs on by itself when there is not.
class Playback {
 public:
  // `speaker` is not touched until feed() or close(). Starts paused.
  Playback(std::unique_ptr<OpenInput> open, Speaker& speaker, const Clock& wall,
           RunsOn decoder_runs_on);
  Playback(const Playback&) = delete;
  Playback& operator=(const Playback&) = delete;

  [[nodiscard]] const Input& input() const { return input_; }
  [[nodiscard]] double speed() const { return open_->span.speed; }
  // Stops reading and the sound, and says what was wrong with the input, if anything.
  std::vector<std::string> close();

  // Takes in what has been decoded, waiting at most this long for the first of it.
  void feed(double wait_s);
  void set_motion(Motion motion);
  [[nodiscard]] double clock_s();
  // Empty when there is no sound to go by.
  [[nodiscard]] std::optional<double> sound_s() const;

  // The time of the frame that take_frame() would give.
  [[nodiscard]] std::optional<double> next_frame_s() const;
  // Drops the frames whose successors are due by this time. Returns how many, with those that were
  // never decoded.
  int drop_until(double time_s);
  VideoFrame take_frame();
  // While paused, moves the clock and the sound on to the next frame. Returns whether there is one.
  bool step();
  // Whether it is waiting for the decoder.
  [[nodiscard]] bool is_starved() const { return !next_frame_s() && wants_more(); }
  // When the last picture and the last sound will be over; empty until that is known.
  [[nodiscard]] std::optional<double> ends_at_s() const;

 private:
  [[nodiscard]] bool wants_more() const;
  void capture(double wait_s);
  void take_in(MediaItem item);
  void queue_sound(const SoundBlock& block);
  void note_end();
  void finish_sound();
  void catch_up_with_pipe();

  std::unique_ptr<OpenInput> open_;
  Input& input_;
  Speaker* speaker_;  // Null for an input without sound.
  const Clock& wall_;
  double start_s_;
  std::optional<double> end_s_;
  std::optional<ReadAhead> ahead_;
  std::optional<Tempo> tempo_;  // Empty at the usual speed.
  std::deque<VideoFrame> frames_;
  bool ended_ = false;
  double pictures_until_s_ = 0;
  double sound_until_s_ = 0;

  bool paused_ = true;
  double clock_s_;
  double clock_read_at_s_ = 0;
  double awaits_sound_until_s_ = 0;  // On the wall's clock.

  double live_s_;  // Where the clock would be if the sound had never held it back.
  double least_queued_s_ = 0;
  double watch_ends_s_ = 0;
};

}  // namespace flyback
