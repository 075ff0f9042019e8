// libwebp composes each frame over the ones before. FFmpeg decodes only stills.
#include "io/media/images/exif.h"
#include "io/media/images/image_header.h"
#include "io/media/images/image_run.h"
#include "io/media/images/rgb_frame.h"

#if FLYBACK_HAS_LIBWEBPDEMUX
#include <webp/demux.h>
#endif

namespace flyback {
namespace {

bool is_animated_webp(std::string_view start) {
  constexpr char kAnimationFlag = 0x02;
  return start.size() > 20 && start.starts_with("RIFF") && start.substr(8, 8) == "WEBPVP8X" &&
         (start[20] & kAnimationFlag) != 0;
}

#if FLYBACK_HAS_LIBWEBPDEMUX

// libwebp refuses a file that ends early. Returns whether this one did.
bool keep_whole_chunks(std::string& riff) {
  const auto length_at = [&](std::size_t at) {
    std::size_t length = 0;
    for (std::size_t i = 4; i-- > 0;)
      length = 256 * length + static_cast<std::uint8_t>(riff[at + i]);
    return length + length % 2;
  };
  if (length_at(4) + 8 <= riff.size()) return false;
  std::size_t end = 12;
  while (end + 8 <= riff.size() && end + 8 + length_at(end + 4) <= riff.size())
    end += 8 + length_at(end + 4);
  riff.resize(end);
  for (std::size_t i = 0; i < 4; ++i) riff[4 + i] = static_cast<char>((end - 8) >> (8 * i));
  return true;
}

class AnimatedWebp final : public ImageRun {
 public:
  explicit AnimatedWebp(std::string bytes) : bytes_(std::move(bytes)) {
    // The canvas's size less one, in three bytes each, follows the flags.
    const auto side = [this](std::size_t at) {
      const auto byte = [&](std::size_t i) {
        return at + i < bytes_.size() ? bytes_[at + i] & 0xff : 0;
      };
      return 1 + byte(0) + (byte(1) << 8) + (byte(2) << 16);
    };
    size_ = {side(24), side(27)};
    check_size({size_.width, size_.height});
    is_cut_short_ = keep_whole_chunks(bytes_);
    const WebPData data = {reinterpret_cast<const std::uint8_t*>(bytes_.data()), bytes_.size()};
    decoder_.reset(WebPAnimDecoderNew(&data, nullptr));
    if (!decoder_) throw Error("is an animated WebP that is damaged or truncated");
    read_headers(*WebPAnimDecoderGetDemuxer(decoder_.get()));
  }

  std::optional<VideoFrame> next() override {
    const std::uint8_t* pixels = decode_one();
    if (pixels == nullptr) return std::nullopt;
    VideoFrame frame = new_rgb_frame(size_, AV_PIX_FMT_RGBA, profile_);
    for (std::ptrdiff_t y = 0; y < size_.height; ++y)
      std::copy_n(pixels + 4 * y * size_.width, 4 * size_.width,
                  frame.image->data[0] + y * frame.image->linesize[0]);
    frame.orientation = orientation_;
    if (orientation_.transposed) frame.shape.size = size_.transposed();
    frame.time_s = start_s(decoded_ - 1);
    frame.duration_s = start_s(decoded_) - frame.time_s;
    return frame;
  }

  void seek(double time_s) override {
    if (time_s < start_s(decoded_) || decoded_ == count()) {
      WebPAnimDecoderReset(decoder_.get());
      decoded_ = 0;
    }
    while (decoded_ + 1 < count() && start_s(decoded_ + 1) <= time_s && decode_one() != nullptr) {
    }
  }

  [[nodiscard]] std::optional<double> duration_s() const override {
    return count() > 1 ? std::optional(start_s(count())) : std::nullopt;
  }
  [[nodiscard]] Ratio rate() const override {
    return av::from_av(av_d2q(static_cast<double>(count()) / start_s(count()), 100'000));
  }
  [[nodiscard]] Ratio time_base() const override { return {1, 1000}; }
  [[nodiscard]] std::vector<std::string> warnings() const override {
    if (is_cut_short_) return {"is truncated; the frames that are whole were used"};
    if (!is_damaged_) return {};
    return {"is damaged; the frames before the damage were used"};
  }

 private:
  void read_headers(const WebPDemuxer& demuxer) {
    // As browsers have it.
    constexpr int kShortestMs = 11;
    constexpr int kInsteadMs = 100;
    for (WebPIterator frame;
         WebPDemuxGetFrame(&demuxer, static_cast<int>(starts_ms_.size()), &frame) != 0;) {
      starts_ms_.push_back(starts_ms_.back() +
                           (frame.duration < kShortestMs ? kInsteadMs : frame.duration));
      WebPDemuxReleaseIterator(&frame);
    }
    if (WebPChunkIterator chunk; WebPDemuxGetChunk(&demuxer, "ICCP", 1, &chunk) != 0) {
      profile_ = {chunk.chunk.bytes, chunk.chunk.size};
      WebPDemuxReleaseChunkIterator(&chunk);
    }
    if (WebPChunkIterator chunk; WebPDemuxGetChunk(&demuxer, "EXIF", 1, &chunk) != 0) {
      orientation_ =
          orientation_in_tiff({chunk.chunk.bytes, chunk.chunk.size}).value_or(Orientation{});
      WebPDemuxReleaseChunkIterator(&chunk);
    }
  }

  const std::uint8_t* decode_one() {
    if (decoded_ == count()) return nullptr;
    std::uint8_t* pixels = nullptr;
    int ends_ms = 0;
    const bool succeeded = WebPAnimDecoderGetNext(decoder_.get(), &pixels, &ends_ms) != 0;
    is_damaged_ |= !succeeded;
    decoded_ = succeeded ? decoded_ + 1 : count();
    return succeeded ? pixels : nullptr;
  }

  [[nodiscard]] std::size_t count() const { return starts_ms_.size() - 1; }
  [[nodiscard]] double start_s(std::size_t index) const {
    return 1e-3 * static_cast<double>(starts_ms_[index]);
  }

  std::string bytes_;
  Size size_;
  std::unique_ptr<WebPAnimDecoder, av::FreeByValue<WebPAnimDecoderDelete>> decoder_;
  std::span<const std::uint8_t> profile_;
  std::vector<std::int64_t> starts_ms_ = {0};  // And the end.
  std::size_t decoded_ = 0;
  Orientation orientation_;
  bool is_cut_short_ = false;
  bool is_damaged_ = false;
};

#endif

}  // namespace

std::unique_ptr<ImageRun> open_if_animated_webp(std::string_view start,
                                                [[maybe_unused]] InputBytes& bytes) {
  if (!is_animated_webp(start)) return nullptr;
#if FLYBACK_HAS_LIBWEBPDEMUX
  return std::make_unique<AnimatedWebp>(bytes.read_all(kLargestImageFileBytes));
#else
  throw Error("is an animated WebP, and this flyback was built without libwebpdemux");
#endif
}

}  // namespace flyback
