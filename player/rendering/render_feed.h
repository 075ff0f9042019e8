// Reads an input for a render: hands out its pictures, and passes its sound on to the output.
#pragma once

#include <cmath>

#include "io/media/reading/read_ahead.h"
#include "io/media/writing/output.h"

namespace flyback {

class RenderFeed {
 public:
  // `input` must have begun. Both must outlive it.
  RenderFeed(Input& input, Output& output, RunsOn runs_on);

  // Empty at the end.
  std::optional<VideoFrame> next_frame();
  // When the last frame that was handed out gives way to the next, or ends.
  [[nodiscard]] double frame_lasts_until_s() const { return frame_lasts_until_s_; }
  // Makes that the sound's end, if this is the last frame and the sound goes on after it.
  void hold_last_frame();
  [[nodiscard]] bool has_no_more_frames() const { return end_of_pictures_.has_value(); }

  // Passes on the sound up to this time, as long as no picture comes first.
  void pass_sound_until(double time_s);
  // Of a still. Empty until the input has ended.
  [[nodiscard]] std::optional<double> sound_ends_s() const;
  // Throws away the pictures that are left, and passes on the sound up to this time.
  void pass_rest_of_sound(double until_s);
  // Stops reading, and passes on the last of the sound, cut at this time.
  void finish(double until_s);

 private:
  void read_item(double sound_until_s);
  void look_for_picture();
  // Of the track that is furthest behind.
  [[nodiscard]] double sound_reached_s() const;

  Input& input_;
  Output& output_;
  std::optional<ReadAhead> ahead_;
  std::optional<VideoFrame> coming_;
  std::optional<EndOfPictures> end_of_pictures_;
  bool ended_ = false;
  double frame_lasts_until_s_ = -HUGE_VAL;
  // Each track's last sound is held back, to be cut where the pictures stop.
  std::vector<std::optional<MediaItem>> last_sounds_;
  double sound_ends_s_ = 0;  // Of the track that is furthest ahead.
};

}  // namespace flyback
