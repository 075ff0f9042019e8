// The video chain from the card's codes to the output stage's edges, in fixed point. It is for a
// plain line: one that has no menu, blanking, noise or long cable, and is within the kernels'
// range.
#pragma once

#include "pipeline/base/plane.h"
#include "pipeline/board/video_design.h"

namespace flyback {

class FixedChain {
 public:
  // `kernels` and `design` must outlive it.
  FixedChain(const kernels::KernelSet& kernels, const VideoDesign& design, int samples);

  [[nodiscard]] bool suits(kernels::DacParams card, const Rgb<kernels::PreampParams>& preamp) const;
  // Returns the preamplifier's output, with the output stage's edges but not its gain.
  Rgb<const kernels::Fixed*> run(kernels::DacParams card, const Rgb<kernels::PreampParams>& preamp,
                                 Rgb<const std::uint8_t*> codes, Rgb<const float*> wanted_next);

  // The design's `fixed_slew` alone, for a line that is otherwise in floats.
  void slew(Rgb<const float*> target_v, Rgb<float*> mean_v);

 private:
  // Each takes the signal from `now_`, and leaves it there.
  void follow_targets(float swing_v, Rgb<const float*> wanted_next);
  void filter(const Taps& taps, const Rgb<kernels::FixedFirParams>& params);
  void cross_talk();

  const kernels::KernelSet& kernels_;
  const VideoDesign& design_;
  int samples_;
  kernels::FixedTaps peaking_;
  kernels::FixedTaps output_stage_;
  float most_target_v_;  // That leaves room for every overshoot.
  PlaneOf<kernels::Fixed> rows_;
  int now_ = 0;  // The first of three rows. The other three take the next stage's result.
};

}  // namespace flyback
