#pragma once

#include "io/media/conversion/filter_chain.h"
#include "io/media/reading/decoder.h"
#include "io/media/reading/steady_rate.h"

namespace flyback {

// A stream's pictures, with times that always rise, and one for each field if it is interlaced.
class VideoReader {
 public:
  // Decodes the first picture, and throws if there is none. `demuxer` must outlive it.
  VideoReader(Demuxer& demuxer, const AVStream& stream, int threads, Interlace interlace);

  // Times are the file's own.
  std::optional<VideoFrame> next();
  // Null at the end.
  const VideoFrame* peek(std::size_t ahead = 0);
  // To a picture at or before this time, if the file allows. Returns false if it overshot.
  bool seek(double time_s, Seeking seeking);
  // Leaves pictures undecoded, if there is a key frame to go on from that is due by this time.
  // Returns how many.
  int skip_toward(double time_s);

  // Forgets what it has decoded, after the demuxer has been moved.
  void start_again();
  // From the first picture on, which must not have been taken yet.
  void assume_interlaced(Parity first_field);
  // Looks at the first pictures, to learn whether fields are repeated to make film into video.
  void look_for_pull_down();
  // If so, its pictures last for different times, and a length is not a count of them.
  [[nodiscard]] bool may_have_pull_down() const {
    return has_pull_down_ || stream_.codecpar->codec_id == AV_CODEC_ID_MPEG2VIDEO;
  }
  [[nodiscard]] bool starts_interlaced() const { return starts_interlaced_; }
  // In any frame so far.
  [[nodiscard]] bool has_captions() const { return has_captions_; }
  [[nodiscard]] Ratio frame_rate() const { return av::from_av(frame_rate_); }
  [[nodiscard]] std::int64_t bytes_decoded() const { return decoder_.bytes_decoded(); }

  // Of what next() yields.
  [[nodiscard]] Ratio rate() const;
  [[nodiscard]] Parity first_field() const { return first_field_; }
  [[nodiscard]] bool found_damage() const { return decoder_.found_damage() && !has_skipped_; }
  void forget_damage() { decoder_.forget_damage(); }

 private:
  void restart();
  bool decode_one();
  void take(av::Frame frame, double time_s, double duration_s);
  double repaired_time_s(const AVFrame& frame);
  bool settle_interlace(AVFrame& frame) const;
  void drain_deinterlacer();
  void end_deinterlacing();
  void enqueue(av::Frame image, double time_s, double duration_s);

  Demuxer& demuxer_;
  const AVStream& stream_;
  Decoder decoder_;
  AVRational frame_rate_;
  SteadyRate steady_rate_;
  Orientation orientation_;  // Unless a frame has its own.
  Interlace interlace_;
  std::optional<FilterChain> deinterlacer_;
  std::deque<VideoFrame> ready_;

  std::optional<double> last_time_s_;
  double last_duration_s_ = 0;
  std::int64_t last_stamp_ = AV_NOPTS_VALUE;
  bool times_are_made_up_ = false;
  bool has_skipped_ = false;  // Pictures then miss the ones that they refer to.
  bool has_captions_ = false;
  bool has_pull_down_ = false;
  bool starts_interlaced_ = false;
  Parity first_field_ = Parity::kTop;
};

}  // namespace flyback
