// Shows a few frames of an input to whatever has to be decided before it is played. Which frames
// depends on the file alone.
#pragma once

#include "io/media/combing.h"
#include "io/media/conversion.h"
#include "io/media/images/image_run.h"
#include "pipeline/front/survey/survey.h"

namespace flyback {

class Demuxer;
class VideoReader;

class Scout {
 public:
  // Either may be null. Both must outlive it.
  Scout(Survey* survey, Combing* combing, Shape shape);

  [[nodiscard]] bool wants_more() const { return survey_wants_more() || combing_wants_more(); }

  // Key frames from all over a file, which has been opened for this alone.
  void look_through(Demuxer& demuxer, int stream_index, std::optional<double> duration_s);
  // They are left at their start.
  void look_through(ImageRun& images);
  void look_at(const VideoFrame& still) { survey(still); }
  // For a pipe. They are left to be read.
  void look_at_first_frames(VideoReader& video);

 private:
  [[nodiscard]] bool survey_wants_more() const {
    return survey_ != nullptr && survey_->wants_more();
  }
  [[nodiscard]] bool combing_wants_more() const {
    return combing_ != nullptr && combing_->wants_more();
  }
  [[nodiscard]] bool survey_has_only_blanks() const {
    return survey_wants_more() && !survey_->has_seen_a_picture();
  }
  void survey(const VideoFrame& frame);
  Luma brightness_of(const VideoFrame& frame);
  void look_at_run(VideoReader& video);
  void decode_onward(VideoReader& video, double first_s, double length_s);

  Survey* survey_;
  Combing* combing_;
  Shape shape_;
  Conversion conversion_;
};

}  // namespace flyback
