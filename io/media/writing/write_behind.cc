#include "io/media/writing/write_behind.h"

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr std::size_t kMostSoundItems = 64;
constexpr int kVectorBytes = 64;  // FFmpeg's rows start on one, and it may read one past the end.

}  // namespace

WriteBehind::WriteBehind(std::unique_ptr<Writer> writer, Size size, Encoding encoding,
                         RunsOn runs_on)
    : writer_(std::move(writer)),
      size_(size),
      encoding_(encoding),
      stride_bytes_(round_up(4 * words_in_a_pixel(encoding) * size.width, kVectorBytes)),
      pool_(av::allocated(av_buffer_pool_init(
          static_cast<std::size_t>(stride_bytes_) * size.height + kVectorBytes, nullptr))),
      runs_on_(runs_on),
      writing_([this] { write_batch(); }, runs_on) {}

Canvas WriteBehind::canvas() {
  AVFrame& frame = *drawing_;
  if (frame.buf[0] == nullptr) {
    if (runs_on_ == RunsOn::kCaller)
      av_frame_unref(batch_.picture.get());  // One buffer then serves.
    frame.buf[0] = av::allocated(av_buffer_pool_get(pool_.get()));
    frame.data[0] = frame.buf[0]->data;
    frame.linesize[0] = stride_bytes_;
    frame.format = encoding_ == Encoding::kLinear ? AV_PIX_FMT_RGBA64 : AV_PIX_FMT_0RGB32;
    frame.width = size_.width;
    frame.height = size_.height;
    frame.sample_aspect_ratio = {1, 1};
  }
  return {size_, reinterpret_cast<std::uint32_t*>(frame.data[0]), stride_bytes_ / 4, encoding_};
}

void WriteBehind::write_frame(double time_s, double duration_s) { hand_over(time_s, duration_s); }

void WriteBehind::write_sound(MediaItem item) {
  sound_.push_back(std::move(item));
  if (sound_.size() >= kMostSoundItems) hand_over(std::nullopt, 0);
}

void WriteBehind::end_pictures() {
  writing_.wait();
  writer_->end_pictures();
}

void WriteBehind::finish() {
  hand_over(std::nullopt, 0);
  writing_.wait();
  writer_->finish();
}

void WriteBehind::hand_over(std::optional<double> time_s, double duration_s) {
  writing_.wait();
  if (time_s && drawing_->buf[0] != nullptr) {
    std::swap(drawing_, batch_.picture);
    av_frame_unref(drawing_.get());
  }
  std::swap(sound_, batch_.sound);
  batch_.time_s = time_s;
  batch_.duration_s = duration_s;
  writing_.start();
}

void WriteBehind::write_batch() {
  for (MediaItem& item : batch_.sound) writer_->write_sound(std::move(item));
  batch_.sound.clear();
  if (batch_.time_s) writer_->write_frame(*batch_.picture, *batch_.time_s, batch_.duration_s);
}

}  // namespace flyback
