#include "io/media/writing/png_encoder.h"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <span>

#include "io/media/png_chunk.h"

namespace flyback {
namespace {

// Higher levels save under 3% of a picture with a mask and dither.
constexpr int kDeflateLevel = 1;

// ISO/IEC 15948, 9.2: filter type 1, in which each byte has that of the pixel before taken from it.
std::uint8_t* filter_row(const std::uint32_t* pixels, int width, std::uint8_t* to) {
  *to++ = 1;
  std::uint32_t before = 0;
  for (const std::uint32_t pixel : std::span(pixels, static_cast<std::size_t>(width))) {
    for (const unsigned shift : {16U, 8U, 0U})
      *to++ = static_cast<std::uint8_t>((pixel >> shift) - (before >> shift));
    before = pixel;
  }
  return to;
}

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
    rows_.resize((std::size_t{3} * width_ + 1) * height_);
    std::uint8_t* to = rows_.data();
    for (std::ptrdiff_t y = 0; y < frame.height; ++y) {
      to = filter_row(reinterpret_cast<const std::uint32_t*>(frame.data[0] + y * frame.linesize[0]),
                      frame.width, to);
    }
  }

  AVPacket* compress() {
    const std::string eight_bit_rgb = {8, 2, 0, 0, 0};
    png_ = "\x89PNG\r\n\x1a\n";
    append_png_chunk(png_, "IHDR", big_endian(width_) + big_endian(height_) + eight_bit_rgb);
    append_png_chunk(png_, "pHYs", big_endian(1) + big_endian(1) + '\0');  // Square pixels.
    append_srgb_chunks(png_);
    append_png_chunk(png_, "IDAT", deflated());
    append_png_chunk(png_, "IEND", "");
    // A packet that does not own its bytes is copied by whoever keeps it.
    packet_->data = reinterpret_cast<std::uint8_t*>(png_.data());
    packet_->size = static_cast<int>(png_.size());
    packet_->flags = AV_PKT_FLAG_KEY;
    return packet_.get();
  }

 private:
  std::string_view deflated() {
    // Stored blocks are the worst, with a header for each 64 kB.
    deflated_.resize(rows_.size() + rows_.size() / 1024 + 1024);
    isal_deflate_stateless_init(&stream_);
    stream_.level = kDeflateLevel;
    stream_.level_buf = tables_.data();
    stream_.level_buf_size = static_cast<std::uint32_t>(tables_.size());
    stream_.gzip_flag = IGZIP_ZLIB;
    stream_.end_of_stream = 1;
    stream_.next_in = rows_.data();
    stream_.avail_in = static_cast<std::uint32_t>(rows_.size());
    stream_.next_out = reinterpret_cast<std::uint8_t*>(deflated_.data());
    stream_.avail_out = static_cast<std::uint32_t>(deflated_.size());
    if (isal_deflate_stateless(&stream_) != COMP_OK) throw Error("cannot compress the picture");
    return std::string_view(deflated_).substr(0, stream_.total_out);
  }

  isal_zstream stream_{};
  std::vector<std::uint8_t> tables_ = std::vector<std::uint8_t>(ISAL_DEF_LVL1_DEFAULT);
  std::uint32_t width_ = 0;
  std::uint32_t height_ = 0;
  std::vector<std::uint8_t> rows_;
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
