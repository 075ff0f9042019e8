#include "io/media/writing/png_encoder.h"

#include <libdeflate.h>

#include <algorithm>

#include "io/media/png_chunk.h"

namespace flyback {
namespace {

// Higher levels, and the rows' filters, save under 5% of a picture with a mask and dither.
constexpr int kDeflateLevel = 1;

// ISO/IEC 15948, 11.3.3.5: an sRGB chunk, and the two that say the same to older readers.
void append_srgb_chunks(std::string& png) {
  append_png_chunk(png, "sRGB", "\x01");
  std::string white_and_primaries;
  for (const std::uint32_t figure : {31270U, 32900U, 64000U, 33000U, 30000U, 60000U, 15000U, 6000U})
    white_and_primaries += big_endian(figure);
  append_png_chunk(png, "cHRM", white_and_primaries);
  append_png_chunk(png, "gAMA", big_endian(45455));
}

}  // namespace

// The memory for one frame at a time.
class PngEncoder::Slot {
 public:
  void take(const AVFrame& frame) {
    width_ = static_cast<std::uint32_t>(frame.width);
    height_ = static_cast<std::uint32_t>(frame.height);
    packet_->pts = packet_->dts = frame.pts;
    rows_.clear();
    for (std::ptrdiff_t y = 0; y < frame.height; ++y) {
      rows_.push_back(0);  // No filter.
      rows_.append(reinterpret_cast<const char*>(frame.data[0] + y * frame.linesize[0]),
                   std::size_t{3} * width_);
    }
  }

  AVPacket* compress() {
    deflated_.resize(libdeflate_zlib_compress_bound(compressor_.get(), rows_.size()));
    const std::size_t bytes = libdeflate_zlib_compress(
        compressor_.get(), rows_.data(), rows_.size(), deflated_.data(), deflated_.size());
    const std::string eight_bit_rgb = {8, 2, 0, 0, 0};
    png_ = "\x89PNG\r\n\x1a\n";
    append_png_chunk(png_, "IHDR", big_endian(width_) + big_endian(height_) + eight_bit_rgb);
    append_png_chunk(png_, "pHYs", big_endian(1) + big_endian(1) + '\0');  // Square pixels.
    append_srgb_chunks(png_);
    append_png_chunk(png_, "IDAT", std::string_view(deflated_).substr(0, bytes));
    append_png_chunk(png_, "IEND", "");
    // A packet that does not own its bytes is copied by whoever keeps it.
    packet_->data = reinterpret_cast<std::uint8_t*>(png_.data());
    packet_->size = static_cast<int>(png_.size());
    packet_->flags = AV_PKT_FLAG_KEY;
    return packet_.get();
  }

 private:
  std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor_{
      av::allocated(libdeflate_alloc_compressor(kDeflateLevel)), libdeflate_free_compressor};
  std::uint32_t width_ = 0;
  std::uint32_t height_ = 0;
  std::string rows_;
  std::string deflated_;
  std::string png_;
  av::Packet packet_ = av::make_packet();
};

PngEncoder::PngEncoder(int threads) : threads_(static_cast<std::size_t>(threads)) {}

PngEncoder::~PngEncoder() = default;

void PngEncoder::run(const AVFrame* frame, const std::function<void(AVPacket&)>& sink) {
  if (frame != nullptr) {
    if (slots_.size() < threads_) slots_.push_back(std::make_unique<Slot>());
    Slot& slot = *slots_[frames_sent_++ % threads_];
    slot.take(*frame);
    under_way_.push_back(std::async(threads_ > 1 ? std::launch::async : std::launch::deferred,
                                    &Slot::compress, &slot));
  }
  while (under_way_.size() >= (frame != nullptr ? threads_ : 1)) {
    AVPacket* packet = under_way_.front().get();
    under_way_.pop_front();
    sink(*packet);
    av_packet_unref(packet);
  }
}

}  // namespace flyback
