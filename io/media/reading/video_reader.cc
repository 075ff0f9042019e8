#include "io/media/reading/video_reader.h"

#include <cmath>
#include <utility>

#include "io/media/conversion/colour_tags.h"
#include "io/media/images/exif.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

constexpr int kMostNtscRows = 486;

// The matrix takes (x, y) to (a x + c y, b x + d y). Other angles go to the nearest quarter turn.
Orientation orientation_of(const std::int32_t* matrix) {
  if (matrix == nullptr) return {};
  const double a = matrix[0];
  const double b = matrix[1];
  const double c = matrix[3];
  const double d = matrix[4];
  return std::abs(b) > std::abs(a) ? Orientation{true, c < 0, b < 0}
                                   : Orientation{false, a < 0, d < 0};
}

// A film's comes with the stream. A TIFF's or a PNG's is in its first packet, which is the file.
Orientation orientation_of(Demuxer& demuxer, const AVStream& stream) {
  const AVCodecParameters& codec = *stream.codecpar;
  const bool is_tiff = codec.codec_id == AV_CODEC_ID_TIFF;
  std::optional<Orientation> found;
  if (codec.codec_id == AV_CODEC_ID_APNG)
    found = orientation_in_png({codec.extradata, static_cast<std::size_t>(codec.extradata_size)});
  if (const AVPacket* file =
          is_tiff || codec.codec_id == AV_CODEC_ID_PNG ? demuxer.peek(stream) : nullptr) {
    const std::span<const std::uint8_t> bytes(file->data, file->size);
    found = is_tiff ? orientation_in_tiff(bytes) : orientation_in_png(bytes);
  }
  return found.value_or(orientation_of(av::display_matrix(stream)));
}

// A JPEG's comes with the frame as a matrix, and a WebP's as its number.
std::optional<Orientation> orientation_of(const AVFrame& frame) {
  if (const AVFrameSideData* own = av_frame_get_side_data(&frame, AV_FRAME_DATA_DISPLAYMATRIX))
    return orientation_of(reinterpret_cast<const std::int32_t*>(own->data));
  const AVDictionaryEntry* tag = av_dict_get(frame.metadata, "Orientation", nullptr, 0);
  return exif_orientation(tag == nullptr ? 0 : to_integer(trim(tag->value)).value_or(0));
}

// Files of varying rate give their finest tick as their rate, and some give none.
AVRational frame_rate_of(AVFormatContext& format, const AVStream& stream) {
  for (const AVRational rate : {av_guess_frame_rate(&format, format.streams[stream.index], nullptr),
                                stream.avg_frame_rate}) {
    if (rate.num > 0 && rate.den > 0 && av_q2d(rate) <= 480) return exact_rate(rate);
  }
  return {25, 1};
}

void crop_as_the_container_says(AVFrame& frame, const AVStream& stream) {
  const auto [top, bottom, left, right] = av::container_crop(stream);
  const std::int64_t width = std::int64_t{frame.width} - left - right;
  const std::int64_t height = std::int64_t{frame.height} - top - bottom;
  if (width <= 0 || height <= 0 || (width == frame.width && height == frame.height)) return;
  crop_in_place(frame, {static_cast<int>(left),
                        static_cast<int>(top),
                        {static_cast<int>(width), static_cast<int>(height)}});
}

}  // namespace

VideoReader::VideoReader(Demuxer& demuxer, const AVStream& stream, int threads, Interlace interlace)
    : demuxer_(demuxer),
      stream_(stream),
      decoder_(demuxer, stream, threads),
      frame_rate_(frame_rate_of(demuxer.format(), stream)),
      steady_rate_(frame_rate_, stream.time_base),
      orientation_(orientation_of(demuxer, stream)),
      interlace_(interlace) {
  if (peek() != nullptr) return;
  if (!demuxer.is_seekable() && std::string_view(demuxer.format().iformat->name).starts_with("mov"))
    throw Error("is an MP4 or MOV that is damaged, or has its index last and so cannot be piped");
  // Decoders report a refused size in several ways, and keep no record of it.
  throw Error(
      "holds no picture that can be decoded: it is damaged, is not what its name says, or is over "
      "the limit of {} megapixels",
      kMostInputPixels / 1'000'000);
}

Ratio VideoReader::rate() const {
  if (starts_interlaced_) return av::from_av(av_mul_q(frame_rate_, {2, 1}));
  if (!has_pull_down_) return av::from_av(frame_rate_);
  return frame_rate_.den == 1 && frame_rate_.num % 30 == 0 ? Ratio{24, 1} : Ratio{24'000, 1001};
}

// Every other picture of such a film has a third field. Waiting for them would delay a live source.
void VideoReader::look_for_pull_down() {
  constexpr std::size_t kPicturesTried = 3;
  const AVCodecID codec = stream_.codecpar->codec_id;
  const bool can_have_it =
      codec == AV_CODEC_ID_MPEG2VIDEO ||
      (demuxer_.is_seekable() && (codec == AV_CODEC_ID_H264 || codec == AV_CODEC_ID_VC1));
  const bool is_at_60_hz =
      round_to_int(av_q2d(frame_rate_)) % 30 == 0 ||
      (codec == AV_CODEC_ID_MPEG2VIDEO && stream_.codecpar->height <= kMostNtscRows);
  if (!can_have_it || !is_at_60_hz) return;
  for (std::size_t i = 0; i < kPicturesTried && peek(i) != nullptr; ++i)
    has_pull_down_ |= peek(i)->image->repeat_pict == 1;
}

void VideoReader::assume_interlaced(Parity first_field) {
  interlace_ = first_field == Parity::kTop ? Interlace::kTopFirst : Interlace::kBottomFirst;
  starts_interlaced_ = true;
  first_field_ = first_field;
  if (deinterlacer_) return;
  for (VideoFrame& frame : std::exchange(ready_, {}))
    take(std::move(frame.image), frame.time_s, frame.duration_s);
}

void VideoReader::start_again() {
  restart();
  ready_.clear();
  last_time_s_.reset();
  last_stamp_ = AV_NOPTS_VALUE;
}

const VideoFrame* VideoReader::peek(std::size_t ahead) {
  while (ready_.size() <= ahead && decode_one()) {
  }
  return ready_.size() > ahead ? &ready_[ahead] : nullptr;
}

std::optional<VideoFrame> VideoReader::next() {
  if (peek() == nullptr) return std::nullopt;
  VideoFrame frame = std::move(ready_.front());
  ready_.pop_front();
  return frame;
}

bool VideoReader::seek(double time_s, Seeking seeking) {
  peek(1);  // Constant timestamps show from the second frame.
  if (times_are_made_up_) return true;
  // A time may come twice in such a file, so the only sure way is through all its packets.
  const bool moved = demuxer_.clock_can_jump() && seeking == Seeking::kSure
                         ? demuxer_.skip_to_key_frame(stream_, time_s, Reach::kToTheEnd) > 0
                         : demuxer_.seek(stream_, time_s);
  if (!moved) return true;
  start_again();
  const VideoFrame* first = peek();
  demuxer_.forget_damage();  // Without an index, a seek lands in the middle of a packet.
  return first != nullptr && !times_are_made_up_ && first->time_s <= time_s + 1e-3;
}

int VideoReader::skip_toward(double time_s) {
  const int skipped =
      times_are_made_up_ ? 0 : demuxer_.skip_to_key_frame(stream_, time_s, Reach::kGivingWay);
  if (skipped > 0) restart();
  has_skipped_ |= skipped > 0;
  return skipped;
}

void VideoReader::restart() {
  decoder_.restart();
  deinterlacer_.reset();
}

bool VideoReader::decode_one() {
  av::Frame frame = decoder_.next();
  if (!frame) {
    end_deinterlacing();
    return false;
  }
  crop_as_the_container_says(*frame, stream_);
  if (av_frame_get_side_data(frame.get(), AV_FRAME_DATA_ICC_PROFILE) == nullptr)
    attach_profile(*frame, av::side_data(stream_, AV_PKT_DATA_ICC_PROFILE));
  has_captions_ |= av_frame_get_side_data(frame.get(), AV_FRAME_DATA_A53_CC) != nullptr;
  frame->sample_aspect_ratio = av_guess_sample_aspect_ratio(
      &demuxer_.format(), demuxer_.format().streams[stream_.index], frame.get());
  if (!last_time_s_) {
    starts_interlaced_ = settle_interlace(*frame);
    first_field_ =
        starts_interlaced_ && !av::is_top_field_first(*frame) ? Parity::kBottom : Parity::kTop;
  }
  const double time_s = repaired_time_s(*frame);
  take(std::move(frame), time_s, last_duration_s_);
  return true;
}

// Returns whether the frame's fields are to come apart.
bool VideoReader::settle_interlace(AVFrame& frame) const {
  if (interlace_ == Interlace::kOff || frame.height < 4 || frame.width < 4) return false;
  if (interlace_ != Interlace::kAuto)
    av::mark_interlaced(frame, interlace_ == Interlace::kTopFirst);
  // In a PNG the word means only the order in which its pixels are stored.
  const bool is_png = stream_.codecpar->codec_id == AV_CODEC_ID_PNG ||
                      stream_.codecpar->codec_id == AV_CODEC_ID_APNG;
  return av::is_interlaced(frame) && (!is_png || interlace_ != Interlace::kAuto);
}

void VideoReader::take(av::Frame frame, double time_s, double duration_s) {
  if (deinterlacer_ && !deinterlacer_->suits(*frame)) end_deinterlacing();
  if (settle_interlace(*frame) && !deinterlacer_) {
    // It keeps each field's own lines, so an interlaced mode of the same height shows just those.
    const char* parity = interlace_ == Interlace::kAuto       ? "auto"
                         : interlace_ == Interlace::kTopFirst ? "tff"
                                                              : "bff";
    deinterlacer_.emplace(*frame)
        .add("bwdif", {{"mode", "send_field"}, {"deint", "interlaced"}, {"parity", parity}})
        .finish();
  }
  if (!deinterlacer_) return enqueue(std::move(frame), time_s, duration_s);
  frame->pts = std::llround(time_s * FilterChain::kTimeBase.den);
  deinterlacer_->push(frame.get());
  drain_deinterlacer();
}

void VideoReader::end_deinterlacing() {
  if (!deinterlacer_) return;
  deinterlacer_->push(nullptr);
  drain_deinterlacer();
  deinterlacer_.reset();
}

double VideoReader::repaired_time_s(const AVFrame& frame) {
  const std::int64_t stamp = frame.best_effort_timestamp;
  const double tick_s = av_q2d(stream_.time_base);
  double time_s = static_cast<double>(stamp) * tick_s;
  if (stamp == AV_NOPTS_VALUE || stamp == last_stamp_) {
    times_are_made_up_ = true;
    time_s = last_time_s_ ? *last_time_s_ + last_duration_s_ : 0;
  } else if (time_s = steady_rate_.exact_time_s(time_s); last_time_s_ && time_s <= *last_time_s_) {
    // Short steps let the file's own clock catch up.
    time_s = *last_time_s_ + last_duration_s_ / 2;
  }
  last_stamp_ = stamp;
  last_time_s_ = time_s;
  const double stated_s = static_cast<double>(av::duration_of(frame)) * tick_s;
  // A duration in whole milliseconds is the rate's, rounded, and would not add up.
  const double usual_s = 1 / av_q2d(frame_rate_);
  // A stream with pull-down may give the rate of its film, its frames or its fields.
  if (frame.repeat_pict == 1 && stream_.codecpar->codec_id == AV_CODEC_ID_MPEG2VIDEO &&
      frame.height <= kMostNtscRows) {
    last_duration_s_ = 3 * 1001 / 60'000.0;
    return time_s;
  }
  last_duration_s_ = stated_s > 0.002 && std::abs(stated_s - usual_s) > 0.001 ? stated_s : usual_s;
  return time_s;
}

void VideoReader::drain_deinterlacer() {
  for (av::Frame field = av::make_frame(); deinterlacer_->pull(*field); field = av::make_frame()) {
    // A lone frame's two fields come with one time.
    const double time_s = deinterlacer_->time_s(*field);
    const bool repeats = !ready_.empty() && time_s <= ready_.back().time_s;
    enqueue(std::move(field), repeats ? ready_.back().time_s + last_duration_s_ / 2 : time_s,
            last_duration_s_ / 2);
  }
}

void VideoReader::enqueue(av::Frame image, double time_s, double duration_s) {
  const Orientation orientation = orientation_of(*image).value_or(orientation_);
  const AVRational aspect = image->sample_aspect_ratio;
  Shape shape = {{image->width, image->height},
                 aspect.num > 0 && aspect.den > 0 ? av_q2d(aspect) : 1};
  if (orientation.transposed) shape = {{image->height, image->width}, 1 / shape.pixel_aspect};
  ready_.push_back({std::move(image), nullptr, orientation, shape, time_s, duration_s});
}

}  // namespace flyback
