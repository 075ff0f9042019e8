// One line of video, from the monitor's inputs to the beam currents:
//
//   input -> preamplifier -> its edges -> [preamp] -> output stage -> [cathode] -> guns -> [beam]
//
// The picture, the oscilloscope and the alignment all run this, at their own sample steps.
#pragma once

#include "pipeline/base/why_floats.h"
#include "pipeline/board/fixed_chain.h"
#include "pipeline/board/float_chain.h"
#include "pipeline/board/last_line.h"
#include "pipeline/board/logic_pins.h"

namespace flyback {

// Holds its own rows, so each thread needs one.
class VideoChain {
 public:
  // `kernels` and `design` must outlive it.
  VideoChain(const kernels::KernelSet& kernels, const VideoDesign& design, int samples,
             std::uint64_t seed);

  // In floats. Returns the sum of each gun's currents.
  Triple run(const LinePlan& line, LineSignal& input, const Osd* osd);
  // The same where only the beam is wanted, so in fixed point if the line allows. `light` is where
  // that will go, or nulls.
  Triple scan(const LinePlan& line, LineSignal& input, const Osd* osd, Rgb<const float*> light);
  // For the last scan().
  [[nodiscard]] WhyFloats why_floats() const { return why_floats_; }

  // Each sample is the mean over its step.
  [[nodiscard]] const float* preamp_v(int channel) const { return in_floats_.preamp_v(channel); }
  [[nodiscard]] const float* cathode_v(int channel) const { return in_floats_.cathode_v(channel); }
  [[nodiscard]] const float* beam_ua(int channel) const { return beam_ua_.row(channel); }
  [[nodiscard]] const LogicPins& pins() const { return pins_; }

 private:
  [[nodiscard]] ChainLine parameters(const LinePlan& line, const LineWindow& window,
                                     const Osd* osd);
  [[nodiscard]] kernels::Scaling output_stage_params(const LinePlan& line, int channel) const;
  [[nodiscard]] WhyFloats why_floats(const ChainLine& line,
                                     const std::optional<CodedLine>& coded) const;
  Triple run_in_floats(const ChainLine& line, LineSignal& input);

  const kernels::KernelSet& kernels_;
  const VideoDesign& design_;
  int samples_;
  LogicPins pins_;
  FloatChain in_floats_;
  FixedChain in_fixed_point_;
  WhyFloats why_floats_;
  LastLine last_line_;
  Plane beam_ua_;
  Triple sums_ua_{};
};

}  // namespace flyback
