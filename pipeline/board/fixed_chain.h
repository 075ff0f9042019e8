// The stages of chain_stages.h in fixed point. VideoChain says which lines they can take.
#pragma once

#include "pipeline/board/chain_stages.h"

namespace flyback {

class FixedChain {
 public:
  // `kernels` and `design` must outlive it.
  FixedChain(const kernels::KernelSet& kernels, const VideoDesign& design, int samples);

  // The highest level out of amplify() that leaves room for every later overshoot.
  [[nodiscard]] float most_target_v() const { return most_target_v_; }

  // Returns the sum of each gun's currents. Where the porches are flat, only as much of them goes
  // through the stages as the picture can affect.
  Triple run(ChainLine line, CodedLine input, Rgb<float*> beam_ua);

  void amplify(const ChainLine& line, const CodedLine& input);
  void slew(const ChainLine& line);
  void peak(const ChainLine& line);
  void cross_talk();
  // It leaves the stage's gain and bias to emit().
  void drive_cathodes(const ChainLine& line);
  Triple emit(const ChainLine& line, Rgb<float*> beam_ua);

 private:
  const kernels::KernelSet& kernels_;
  const VideoDesign& design_;
  int line_samples_;
  int samples_ = 0;  // That go through the stages.
  kernels::FixedTaps peaking_;
  kernels::FixedTaps output_stage_;
  float most_target_v_;
  float swing_v_ = 0;  // Of the present line.
  StageRows<kernels::Fixed> rows_;
};

}  // namespace flyback
