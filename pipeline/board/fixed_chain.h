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

  void amplify(const ChainLine& line, const CodedLine& input);
  void slew(const ChainLine& line);
  void peak(const ChainLine& line);
  void cross_talk();
  void drive_cathodes(const ChainLine& line, Rgb<float*> cathode_v);

 private:
  const kernels::KernelSet& kernels_;
  const VideoDesign& design_;
  int samples_;
  kernels::FixedTaps peaking_;
  kernels::FixedTaps output_stage_;
  float most_target_v_;
  float swing_v_ = 0;  // Of the present line.
  StageRows<kernels::Fixed> rows_;
};

}  // namespace flyback
