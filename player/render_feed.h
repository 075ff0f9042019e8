// Reads an input for a render: hands out its pictures, and passes its sound on to the output.
#pragma once

#include <cmath>

#include "io/media/read_ahead.h"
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

  // Passes on the sound up to this time, as long as no picture comes first.
  void pass_sound_until(double time_s);
  // The same, throwing away the pictures that do.
  void pass_only_sound_until(double time_s);
  // Empty until the input has ended.
  [[nodiscard]] std::optional<double> sound_ends_s() const;
  // Stops reading, and passes on the last of the sound, cut at this time.
  void finish(double until_s);

 private:
  void hold_sound(MediaItem item);

  Output& output_;
  bool is_still_;
  std::optional<ReadAhead> ahead_;
  std::optional<VideoFrame> coming_;
  bool ended_ = false;
  double frame_lasts_until_s_ = -HUGE_VAL;
  // Each track's last sound is held back, to be cut where the pictures stop.
  std::vector<std::optional<MediaItem>> last_sounds_;
  double sound_at_s_ = 0;  // Every track has been read this far, or has ended.
  double sound_ends_s_ = 0;
};

}  // namespace flyback
