// A preamplifier's whole work on a line of noise, at the pixel clock that its datasheet is headed
// with. It runs the picture's own code at its slowest: at full swing, and as for a line with a
// menu.
#pragma once

#include "pipeline/board/float_chain.h"
#include "pipeline/chips/preamplifier.h"
#include "pipeline/signal/line_sampler.h"

namespace flyback {

class PreampWorkload {
 public:
  static constexpr int kPixels = 1280;

  // `kernels` must outlive it.
  PreampWorkload(PreampChip chip, const kernels::KernelSet& kernels);
  PreampWorkload(const PreampWorkload&) = delete;
  PreampWorkload& operator=(const PreampWorkload&) = delete;

  [[nodiscard]] std::string part_number() const { return std::string(chip_->part_number()); }
  [[nodiscard]] double rated_mhz() const { return chip_->traits().rated_mhz; }
  // Levels, slew and peaking for each of the three channels, and the crosstalk between them.
  void run() { run_preamplifier(chain_, design_, line_, input_v_); }

 private:
  std::unique_ptr<Preamplifier> chip_;
  VideoDesign design_;
  LineSampler input_;
  FloatChain chain_;
  LinkLine link_;
  ChainLine line_;
  Rgb<const float*> input_v_{};
};

}  // namespace flyback
