#pragma once

#include <vector>

#include "io/media/frame.h"

namespace flyback {

class FilterChain;

// Makes sound quicker or slower at the same pitch. It works in interleaved floats.
class Tempo {
 public:
  // From a quarter to four times.
  explicit Tempo(double speed);
  ~Tempo();
  Tempo(const Tempo&) = delete;
  Tempo& operator=(const Tempo&) = delete;

  // Each gives what has come out, which lasts until the next call.
  std::span<const float> stretch(const SoundBlock& block);
  std::span<const float> finish();
  // How much of the sound that went in has yet to come out.
  [[nodiscard]] double held_s() const { return held_s_; }

 private:
  std::span<const float> drain();

  double speed_;
  std::unique_ptr<FilterChain> chain_;  // From the first block on.
  SoundBlock pulled_;
  std::vector<float> samples_;
  double held_s_ = 0;
};

}  // namespace flyback
