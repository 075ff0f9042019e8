// Chooses a picture's encoder and sets it up: its pixel format, its quality and its colour tags.
#pragma once

#include "io/media/av.h"
#include "io/media/writing/output.h"

namespace flyback {

// Where the codec's parameters go.
enum class Headers { kInStream, kInContainer };

// Throws an Error for options that it cannot follow, and warns of those that do nothing.
av::CodecContext open_video_codec(const OutputOptions& options, Headers headers);

// Whether its clock counts frames, so that they must all last as long.
bool counts_frames(OutputFormat format, AVCodecID codec);

inline bool is_for_editors(AVCodecID codec) {
  return codec == AV_CODEC_ID_PRORES || codec == AV_CODEC_ID_DNXHD;
}

}  // namespace flyback
