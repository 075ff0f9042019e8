// Shows a few frames of an input to whatever has to be decided before it is played. Which frames
// depends on the file alone.
#pragma once

#include "io/media/images/image_run.h"
#include "io/media/reading/combing.h"

namespace flyback {

class Demuxer;
class VideoReader;

// Decides something from single frames.
class FrameJudge {
 public:
  virtual ~FrameJudge() = default;
  virtual void add(const VideoFrame& frame) = 0;
  [[nodiscard]] virtual bool wants_more() const = 0;
  // Blank frames tell nothing, so they are worth more patience.
  [[nodiscard]] virtual bool has_seen_a_picture() const = 0;
};

class Scout {
 public:
  // Either may be null. Both must outlive it.
  Scout(FrameJudge* judge, Combing* combing, Shape shape)
      : judge_(judge), combing_(combing), shape_(shape) {}

  [[nodiscard]] bool wants_more() const { return judge_wants_more() || combing_wants_more(); }

  // Key frames from all over a file, which has been opened for this alone.
  void look_through(Demuxer& demuxer, int stream_index, std::optional<double> duration_s);
  // They are left at their start.
  void look_through(ImageRun& images);
  void look_at(const VideoFrame& still) { judge(still); }
  // For a pipe. They are left to be read.
  void look_at_first_frames(VideoReader& video);

 private:
  [[nodiscard]] bool judge_wants_more() const { return judge_ != nullptr && judge_->wants_more(); }
  [[nodiscard]] bool combing_wants_more() const {
    return combing_ != nullptr && combing_->wants_more();
  }
  [[nodiscard]] bool judge_has_only_blanks() const {
    return judge_wants_more() && !judge_->has_seen_a_picture();
  }
  void judge(const VideoFrame& frame);
  void look_at_run(VideoReader& video);
  void decode_onward(VideoReader& video, double first_s, double length_s);

  FrameJudge* judge_;
  Combing* combing_;
  Shape shape_;
};

}  // namespace flyback
