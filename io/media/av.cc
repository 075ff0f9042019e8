#include "io/media/av.h"

#include <array>
#include <atomic>
#include <cstdarg>

#include "pipeline/base/text.h"

namespace flyback::av {
namespace {

// Some demuxers pass over damage, and say so only in the log.
void hear_log(void* context, int level, const char* /*format*/, std::va_list /*arguments*/) {
  if (level > AV_LOG_ERROR || context == nullptr ||
      *static_cast<const AVClass**>(context) != avformat_get_class())
    return;
  if (void* complained = static_cast<AVFormatContext*>(context)->opaque)
    *static_cast<std::atomic<bool>*>(complained) = true;
}

}  // namespace

void Free::operator()(AVFrame* frame) const { av_frame_free(&frame); }
void Free::operator()(AVPacket* packet) const { av_packet_free(&packet); }

void silence_log() {
  av_log_set_level(AV_LOG_QUIET);
  av_log_set_callback(hear_log);
}

void note_complaints(AVFormatContext& format, std::atomic<bool>& complained) {
  format.opaque = &complained;
}

std::string error_text(int status) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  av_strerror(status, text.data(), text.size());
  return lower_case({text.data(), 1}) + &text[1];
}

}  // namespace flyback::av
