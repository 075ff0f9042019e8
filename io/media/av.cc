#include "io/media/av.h"

#include <array>

#include "pipeline/base/text.h"

namespace flyback::av {
namespace {

template <typename T>
std::vector<T> list_until(const void* list, T end) {
  std::vector<T> values;
  for (const T* value = static_cast<const T*>(list); value != nullptr && *value != end; ++value)
    values.push_back(*value);
  return values;
}

}  // namespace

void Free::operator()(AVFrame* frame) const { av_frame_free(&frame); }
void Free::operator()(AVPacket* packet) const { av_packet_free(&packet); }

void silence_log() { av_log_set_level(AV_LOG_QUIET); }

std::string error_text(int status) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  av_strerror(status, text.data(), text.size());
  return lower_case({text.data(), 1}) + &text[1];
}

#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(58, 7, 100)
bool is_interlaced(const AVFrame& frame) { return (frame.flags & AV_FRAME_FLAG_INTERLACED) != 0; }
bool is_top_field_first(const AVFrame& frame) {
  return (frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0;
}
#else
bool is_interlaced(const AVFrame& frame) { return frame.interlaced_frame != 0; }
bool is_top_field_first(const AVFrame& frame) { return frame.top_field_first != 0; }
#endif

std::int64_t duration_of(const AVFrame& frame) {
#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(57, 30, 100)
  return frame.duration;
#else
  return frame.pkt_duration;
#endif
}

const std::int32_t* display_matrix(const AVStream& stream) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
  const AVPacketSideData* side =
      av_packet_side_data_get(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data,
                              AV_PKT_DATA_DISPLAYMATRIX);
  return side == nullptr ? nullptr : reinterpret_cast<const std::int32_t*>(side->data);
#else
  return reinterpret_cast<const std::int32_t*>(
      av_stream_get_side_data(&stream, AV_PKT_DATA_DISPLAYMATRIX, nullptr));
#endif
}

#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
namespace {
const void* supported(const AVCodec& codec, AVCodecConfig what) {
  const void* list = nullptr;
  avcodec_get_supported_config(nullptr, &codec, what, 0, &list, nullptr);
  return list;
}
}  // namespace
std::vector<AVPixelFormat> pixel_formats(const AVCodec& codec) {
  return list_until(supported(codec, AV_CODEC_CONFIG_PIX_FORMAT), AV_PIX_FMT_NONE);
}
std::vector<AVSampleFormat> sample_formats(const AVCodec& codec) {
  return list_until(supported(codec, AV_CODEC_CONFIG_SAMPLE_FORMAT), AV_SAMPLE_FMT_NONE);
}
std::vector<int> sample_rates(const AVCodec& codec) {
  return list_until(supported(codec, AV_CODEC_CONFIG_SAMPLE_RATE), 0);
}
#else
std::vector<AVPixelFormat> pixel_formats(const AVCodec& codec) {
  return list_until(codec.pix_fmts, AV_PIX_FMT_NONE);
}
std::vector<AVSampleFormat> sample_formats(const AVCodec& codec) {
  return list_until(codec.sample_fmts, AV_SAMPLE_FMT_NONE);
}
std::vector<int> sample_rates(const AVCodec& codec) {
  return list_until(codec.supported_samplerates, 0);
}
#endif

}  // namespace flyback::av
