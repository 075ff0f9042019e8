// The stages of chain_stages.h in floats, which can take any line.
#pragma once

#include "pipeline/board/chain_stages.h"

namespace flyback {

class FloatChain {
 public:
  // `kernels` and `design` must outlive it.
  FloatChain(const kernels::KernelSet& kernels, const VideoDesign& design, int samples,
             std::uint64_t seed);

  void amplify(const ChainLine& line, Rgb<const float*> input_v);
  void slew(const ChainLine& line);
  void peak(const ChainLine& line);
  void cross_talk();
  // Also adds the preamplifier's own noise.
  void drive_cathodes(const ChainLine& line);
  Triple emit(const ChainLine& line, Rgb<float*> beam_ua);

  [[nodiscard]] const float* preamp_v(int channel) const { return rows_.now(channel); }
  [[nodiscard]] const float* cathode_v(int channel) const { return cathode_v_.row(channel); }

 private:
  void slew_in_fixed_point(const kernels::FixedSlewParams& params);

  const kernels::KernelSet& kernels_;
  const VideoDesign& design_;
  int samples_;
  std::uint64_t seed_;
  StageRows<float> rows_;
  StageRows<kernels::Fixed> fixed_rows_;
  Plane cathode_v_;
};

}  // namespace flyback
