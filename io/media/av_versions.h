// Every difference between FFmpeg 5.1 and 9 that we meet. No other file tests a version.
// Channel layouts have one form that suits them all, and nothing here has a write callback.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <new>
#include <span>
#include <vector>

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

namespace flyback::av {

#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(58, 7, 100)
inline bool is_interlaced(const AVFrame& frame) {
  return (frame.flags & AV_FRAME_FLAG_INTERLACED) != 0;
}
inline bool is_top_field_first(const AVFrame& frame) {
  return (frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0;
}
inline void mark_interlaced(AVFrame& frame, bool is_top_first) {
  frame.flags = (frame.flags & ~AV_FRAME_FLAG_TOP_FIELD_FIRST) | AV_FRAME_FLAG_INTERLACED |
                (is_top_first ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
}
#else
inline bool is_interlaced(const AVFrame& frame) { return frame.interlaced_frame != 0; }
inline bool is_top_field_first(const AVFrame& frame) { return frame.top_field_first != 0; }
inline void mark_interlaced(AVFrame& frame, bool is_top_first) {
  frame.interlaced_frame = 1;
  frame.top_field_first = is_top_first ? 1 : 0;
}
#endif

// In the stream's time base; 0 if unknown.
inline std::int64_t duration_of(const AVFrame& frame) {
#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(57, 30, 100)
  return frame.duration;
#else
  return frame.pkt_duration;
#endif
}

// Empty if it has none of this kind.
inline std::span<const std::uint8_t> side_data(const AVStream& stream, AVPacketSideDataType kind) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
  const AVPacketSideData* side = av_packet_side_data_get(stream.codecpar->coded_side_data,
                                                         stream.codecpar->nb_coded_side_data, kind);
  if (side == nullptr) return {};
  return {side->data, side->size};
#else
  std::size_t size = 0;
  const std::uint8_t* data = av_stream_get_side_data(&stream, kind, &size);
  return {data, size};
#endif
}

// Nine numbers, or null.
inline const std::int32_t* display_matrix(const AVStream& stream) {
  return reinterpret_cast<const std::int32_t*>(side_data(stream, AV_PKT_DATA_DISPLAYMATRIX).data());
}

// In place of any that it has of this kind.
template <typename Data>
void set_side_data(AVStream& stream, AVPacketSideDataType kind, const Data& data) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
  const AVPacketSideData* side =
      av_packet_side_data_new(&stream.codecpar->coded_side_data,
                              &stream.codecpar->nb_coded_side_data, kind, sizeof(data), 0);
  void* place = side == nullptr ? nullptr : side->data;
#else
  void* place = av_stream_new_side_data(&stream, kind, sizeof(data));
#endif
  if (place == nullptr) throw std::bad_alloc();
  std::memcpy(place, &data, sizeof(data));
}

// What the container cuts off: top, bottom, left and right. FFmpeg passes it on from 7.1.
inline std::array<std::uint32_t, 4> container_crop([[maybe_unused]] const AVStream& stream) {
  std::array<std::uint32_t, 4> sides{};
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 19, 100)
  const std::span side = side_data(stream, AV_PKT_DATA_FRAME_CROPPING);
  for (std::size_t i = 0; i < std::min<std::size_t>(side.size(), 16); ++i)
    sides[i / 4] |= std::uint32_t{side[i]} << (8 * (i % 4));
#endif
  return sides;
}

// RGB is scaled by way of Y'CbCr. From FFmpeg 7, a matrix that is named serves only on the way in.
inline constexpr bool kScalerUndoesItsOwnMatrix = LIBAVFORMAT_VERSION_MAJOR < 61;
// By FFmpeg 9, the premultiply filter takes an alpha of 255 for 255/256. FFmpeg 8 may too.
inline constexpr bool kPremultiplyDims = LIBAVUTIL_VERSION_MAJOR >= 60;

// Matroska's readers take a codec's delay off every time. Before FFmpeg 6 its writer did not add
// it.
inline constexpr bool kMatroskaAddsCodecDelay = LIBAVFORMAT_VERSION_MAJOR >= 60;

template <typename T>
std::vector<T> list_until(const void* list, T end) {
  std::vector<T> values;
  for (const T* value = static_cast<const T*>(list); value != nullptr && *value != end; ++value)
    values.push_back(*value);
  return values;
}

// Each list is empty if the encoder takes anything.
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
inline const void* supported(const AVCodec& codec, AVCodecConfig what) {
  const void* list = nullptr;
  avcodec_get_supported_config(nullptr, &codec, what, 0, &list, nullptr);
  return list;
}
inline std::vector<AVPixelFormat> pixel_formats(const AVCodec& codec) {
  return list_until(supported(codec, AV_CODEC_CONFIG_PIX_FORMAT), AV_PIX_FMT_NONE);
}
inline std::vector<AVSampleFormat> sample_formats(const AVCodec& codec) {
  return list_until(supported(codec, AV_CODEC_CONFIG_SAMPLE_FORMAT), AV_SAMPLE_FMT_NONE);
}
inline std::vector<int> sample_rates(const AVCodec& codec) {
  return list_until(supported(codec, AV_CODEC_CONFIG_SAMPLE_RATE), 0);
}
#else
inline std::vector<AVPixelFormat> pixel_formats(const AVCodec& codec) {
  return list_until(codec.pix_fmts, AV_PIX_FMT_NONE);
}
inline std::vector<AVSampleFormat> sample_formats(const AVCodec& codec) {
  return list_until(codec.sample_fmts, AV_SAMPLE_FMT_NONE);
}
inline std::vector<int> sample_rates(const AVCodec& codec) {
  return list_until(codec.supported_samplerates, 0);
}
#endif

}  // namespace flyback::av
