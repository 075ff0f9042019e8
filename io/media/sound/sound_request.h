#pragma once

#include <optional>

namespace flyback {

// The form in which an input should yield its sound.
struct SoundRequest {
  bool copy = false;  // The file's own packets; the rest is then ignored.
  int sample_rate = 48000;
  int channels = 2;                    // In FFmpeg's default layout for that many.
  bool keeps_speakers = false;         // If the file has that many channels, they pass as they are.
  std::optional<int> sample_format{};  // An AVSampleFormat. Empty for interleaved floats.
  int block_samples = 1024;
  bool warns_of_mixing_down = false;
};

}  // namespace flyback
