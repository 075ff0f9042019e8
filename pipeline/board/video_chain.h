// One line of video, from the card's codes to the beam currents:
//
//   card -> [input] -> cable -> preamplifier -> its edges -> [preamp] -> output stage -> [cathode]
//        -> guns -> [beam]
//
// The picture, the oscilloscope and the alignment all run this, at their own sample steps.
#pragma once

#include "pipeline/board/fixed_chain.h"
#include "pipeline/board/line_plan.h"
#include "pipeline/chips/preamplifier.h"
#include "pipeline/firmware/osd.h"

namespace flyback {

// Holds its own rows, so each thread needs one.
class VideoChain {
 public:
  enum Tap { kInput, kPreamp, kCathode, kBeam };

  // `kernels` and `design` must outlive it.
  VideoChain(const kernels::KernelSet& kernels, const VideoDesign& design, int samples,
             std::uint64_t seed);

  // Computes the samples from `start_ns` after the leading edge of H-sync. Times outside the line
  // wrap around. Returns the sum of each gun's currents.
  Triple run(const LinePlan& line, const Picture& picture, const Osd* osd, double start_ns);
  // The same for the scan, where only kBeam is wanted: a plain line then runs in fixed point.
  // `wanted_next` are rows of as many samples, to fetch into the cache meanwhile.
  Triple scan(const LinePlan& line, const Picture& picture, const Osd* osd,
              Rgb<const float*> wanted_next);

  // The part of run() from kInput to kPreamp. `pins` are the logic inputs, or null if all are low.
  void run_preamplifier(const LinePlan& line, const std::uint8_t* pins);

  // kInput is the level at the end of each step; the others are means over it.
  [[nodiscard]] const float* row(Tap tap, int channel) const {
    return rows_.row(3 * tap + channel);
  }

  // The logic inputs at a time within the last run.
  [[nodiscard]] std::uint8_t pins_at(double t_ns) const {
    return pixel_pins_.at(floor_to_int(t_ns / design_.mode.pixel_ns()) - first_pixel_);
  }

 private:
  // Returns the logic inputs.
  const std::uint8_t* begin_line(const LinePlan& line, const Picture& picture, const Osd* osd,
                                 double start_ns);
  void run_in_floats(const LinePlan& line, const std::uint8_t* pins);
  Triple run_guns(const LinePlan& line, Rgb<const float*> wanted_next);
  void fetch_codes(const LinePlan& line, const Picture& picture, int channel);
  void send(const LinePlan& line, int channel);
  [[nodiscard]] kernels::PreampParams preamp_params(const LinePlan& line, int channel) const;
  [[nodiscard]] kernels::WidenParams output_stage_params(const LinePlan& line, int channel) const;
  void hold_over_steps(const float* pixels_v, float* steps_v) const;
  const std::uint8_t* logic_pins(const LinePlan& line, const Osd* osd);
  void amplify(const LinePlan& line, const std::uint8_t* pins, int channel, float* out);
  void filter(const Taps& taps, kernels::FirParams params, float* in, float* out) const;
  void add_noise(const LinePlan& line, int source, double rms_v, float* volts) const;
  // Calls mark(begin, end, offset) for each run of the window that falls on pixels [first, first +
  // count) of a line.
  template <typename Mark>
  void for_pixels(int first, int count, const Mark& mark) const;

  float* tap_row(Tap tap, int channel) { return rows_.row(3 * tap + channel); }
  float* spare_row(int index) { return rows_.row(12 + index); }

  const kernels::KernelSet& kernels_;
  const VideoDesign& design_;
  std::uint64_t seed_;
  int samples_;
  bool at_pixel_rate_;
  int pixels_;  // In the window.
  int first_pixel_ = 0;
  double start_ns_ = 0;
  Plane rows_;
  FixedChain fixed_;
  PlaneOf<std::uint8_t> codes_;
  std::vector<std::uint8_t> pixel_pins_;
  std::vector<std::uint8_t> step_pins_;
};

}  // namespace flyback
