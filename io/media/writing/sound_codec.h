// Chooses what a sound track becomes: the input's own packets, or an encoder's.
#pragma once

#include "io/media/writing/muxer.h"

namespace flyback {

// Null if the track is to be copied. `muxer` must be open. Throws an Error if --audio-codec cannot
// be followed.
av::CodecContext open_sound_codec(const Muxer& muxer, const SoundTrack& track,
                                  const OutputOptions& options);

bool is_lossless_sound(AVCodecID codec);

}  // namespace flyback
