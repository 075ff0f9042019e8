// Holds decoded subtitles, and draws those that are showing.
#pragma once

#include "io/media/av.h"

namespace flyback {

// A picture that is copied only when something is drawn on it.
class CueCanvas {
 public:
  // `copy` must outlive it. `frame` is the source's size; empty for a pattern.
  CueCanvas(const Picture& picture, const Placement& placement, std::optional<Size> frame,
            PictureBuffer& copy)
      : picture_(picture), placement_(placement), frame_(frame), copy_(copy) {}

  [[nodiscard]] const Placement& placement() const { return placement_; }
  [[nodiscard]] std::optional<Size> frame() const { return frame_; }
  // A pixel outside it is passed over. `opacity` is 0 to 255.
  void blend(int x, int y, Rgb<int> colour, int opacity);
  [[nodiscard]] Picture result() const { return is_copied_ ? copy_.view(0) : picture_; }

 private:
  Picture picture_;
  Placement placement_;
  std::optional<Size> frame_;
  PictureBuffer& copy_;
  bool is_copied_ = false;
};

// Times are the file's own.
class CuePainter {
 public:
  virtual ~CuePainter() = default;
  // In the order of their times. `decoder` is the one that it came from.
  virtual void add(const AVSubtitle& cue, double time_s, const AVCodecContext& decoder) = 0;
  virtual void forget_all() = 0;
  virtual void draw(double time_s, CueCanvas& canvas) = 0;
};

// With libass, and the fonts that the file brings.
std::unique_ptr<CuePainter> new_text_painter(const AVCodecContext& decoder,
                                             const AVFormatContext& file);
// For Blu-ray, DVD and broadcast.
std::unique_ptr<CuePainter> new_bitmap_painter();

}  // namespace flyback
