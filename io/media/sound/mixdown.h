// Sound with more speakers than 7.1, or others. libswresample drops those channels, or all of them.
#pragma once

#include <vector>

#include "io/media/av.h"

namespace flyback {

bool has_usual_speakers(const AVChannelLayout& layout);

// A row of gains for each output channel. Every input is heard, in the front left, the front right
// or both, and nothing can clip.
std::vector<double> mixdown_gains(const AVChannelLayout& from, int channels_out);

}  // namespace flyback
