#include "io/media/av.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdarg>

#include "pipeline/base/text.h"

namespace flyback::av {
namespace {

// Healthy photos and films often have metadata that FFmpeg cannot read.
bool is_about_metadata(std::string_view message) {
  const std::array<std::string_view, 6> words = {"APP", "SEI", "EXIF", "TIFF", "ICC", "user data"};
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
    return message.find(word) != std::string_view::npos;
  });
}

// Many demuxers and decoders pass over damage, and say so only in the log.
void hear_log(void* context, int level, const char* format, std::va_list /*arguments*/) {
  if (level > AV_LOG_ERROR || context == nullptr || is_about_metadata(format)) return;
  const AVClass* kind = *static_cast<const AVClass**>(context);
  void* complained = nullptr;
  if (kind == avformat_get_class()) complained = static_cast<AVFormatContext*>(context)->opaque;
  if (kind == avcodec_get_class()) complained = static_cast<AVCodecContext*>(context)->opaque;
  if (complained != nullptr) *static_cast<std::atomic<bool>*>(complained) = true;
}

}  // namespace

void Free::operator()(AVFrame* frame) const { av_frame_free(&frame); }
void Free::operator()(AVPacket* packet) const { av_packet_free(&packet); }

void silence_log() {
  av_log_set_level(AV_LOG_QUIET);
  av_log_set_callback(hear_log);
}

// FFmpeg's own "opus" and "vorbis" are experiments, and it prefers the libraries' to them.
const AVCodec* encoder_named(const std::string& name) {
  const AVCodec* codec = avcodec_find_encoder_by_name(name.c_str());
  const AVCodecDescriptor* descriptor = avcodec_descriptor_get_by_name(name.c_str());
  const bool will_do = codec != nullptr && (codec->capabilities & AV_CODEC_CAP_EXPERIMENTAL) == 0;
  return will_do || descriptor == nullptr ? codec : avcodec_find_encoder(descriptor->id);
}

std::string error_text(int status) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  av_strerror(status, text.data(), text.size());
  return lower_case({text.data(), 1}) + &text[1];
}

}  // namespace flyback::av
