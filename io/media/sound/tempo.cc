#include "io/media/sound/tempo.h"

#include <cmath>

#include "io/media/conversion/filter_chain.h"

namespace flyback {
namespace {

double length_of_sound_s(const AVFrame& frame) {
  return 1.0 * frame.nb_samples / frame.sample_rate;
}

}  // namespace

Tempo::Tempo(double speed) : speed_(speed), pulled_{.samples = av::make_frame()} {}

Tempo::~Tempo() = default;

std::span<const float> Tempo::stretch(const SoundBlock& block) {
  if (!chain_) {
    chain_ = std::make_unique<FilterChain>(*block.samples);
    // One filter goes no slower than a half, and skips sound above double.
    const int stages = std::abs(std::log2(speed_)) > 1 ? 2 : 1;
    for (int stage = 0; stage < stages; ++stage)
      chain_->add("atempo", {{"tempo", fmt::format("{}", std::pow(speed_, 1.0 / stages))}});
    chain_->finish();
  }
  held_s_ += length_of_sound_s(*block.samples);
  chain_->push(block.samples.get());
  return drain();
}

std::span<const float> Tempo::finish() {
  if (!chain_) return {};
  chain_->push(nullptr);
  const std::span<const float> rest = drain();
  chain_.reset();
  held_s_ = 0;
  return rest;
}

std::span<const float> Tempo::drain() {
  samples_.clear();
  while (chain_->pull(*pulled_.samples)) {
    const std::span<const float> more = pulled_.interleaved();
    samples_.insert(samples_.end(), more.begin(), more.end());
    held_s_ -= speed_ * length_of_sound_s(*pulled_.samples);
  }
  return samples_;
}

}  // namespace flyback
