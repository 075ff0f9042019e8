// Draws a track of subtitles over the frame buffer's picture, reading it as the time moves on.
#pragma once

#include "io/media/subtitles/subtitles.h"
#include "pipeline/base/error.h"

namespace flyback {

class SubtitleOverlay {
 public:
  SubtitleOverlay();
  ~SubtitleOverlay();
  SubtitleOverlay(const SubtitleOverlay&) = delete;
  SubtitleOverlay& operator=(const SubtitleOverlay&) = delete;

  // Throws an Error that names the file and the cause, and then keeps those that it had.
  void open(const std::optional<Subtitles>& subtitles, const Warn& warn);
  // `frame` is the source's size; empty for a pattern. The result is valid until the next call.
  Picture drawn_over(const Picture& picture, const Placement& placement, std::optional<Size> frame,
                     double time_s);

 private:
  class Track;

  std::unique_ptr<Track> track_;
  PictureBuffer repeated_;
  PictureBuffer drawn_;
};

}  // namespace flyback
