#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "io/media/sound/sound_track.h"

namespace flyback {

// Reads the file through, without decoding, and marks the tracks that stop and start again.
void find_sound_gaps(const std::string& path, const std::atomic<bool>* interrupted,
                     std::vector<SoundTrack>& tracks);

}  // namespace flyback
