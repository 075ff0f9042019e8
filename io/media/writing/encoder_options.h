// What each encoder is told, in its own words.
#pragma once

#include "io/media/av.h"
#include "io/media/writing/output.h"

namespace flyback {

// Ours, and then the user's. An encoder ignores those of ours that it does not have.
av::Options encoder_options(const AVCodecContext& encoder, const OutputOptions& options);

// Throws an Error for any of the user's that the encoder does not have, or whose value it refuses.
void check_codec_options(const AVCodec& codec, const OutputOptions& options);

// Empty if the user did not give it.
std::string codec_option(const OutputOptions& options, std::string_view key);

bool takes_crf(const AVCodec& codec);
bool takes_bitrate(const AVCodec& codec);

}  // namespace flyback
