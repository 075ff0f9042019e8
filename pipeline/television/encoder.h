// Makes the NTSC or PAL waveform of a picture:
//
//   codes -> Y, U, V -> the sample clock -> U and V's low-pass -> subcarrier -> + sync and burst
//
// Left out: the half line of picture at the top of PAL and at the foot of NTSC, and test signals.
// A real NES makes square waves from palette numbers; we have RGB, and so only its clocks.
#pragma once

#include <vector>

#include "kernels/television/kernel_set.h"
#include "pipeline/base/worker_pool.h"
#include "pipeline/television/format.h"

namespace flyback::television {

class Encoder {
 public:
  struct Options {
    bool separate_chroma = false;
    double phase_error_deg = 0;
  };

  // `kernels` and `pool` must outlive it.
  Encoder(const kernels::TelevisionKernels& kernels, const Format& format, WorkerPool& pool);

  // `picture` is of the format's size, or empty for black.
  void encode(const Picture& picture, std::int64_t number, const Options& options, Field& field);

 private:
  // A line may begin anywhere between two samples. Its picture is placed to within 6 ns.
  static constexpr int kPhases = 12;

  struct Scratch {
    PlaneOf<std::uint8_t> codes;
    Plane pixels;   // Y, U, V.
    Plane samples;  // Y, and the colour in two phases.
    Plane line;     // Luma and chroma.
  };
  struct Line;

  void tabulate_stretch();
  [[nodiscard]] double pulse_us(int half_line) const;
  void add_sync(const Line& line) const;
  void add_burst(const Line& line) const;
  void add_picture(const Line& line, const Picture& picture, double phase_error_deg,
                   Scratch& scratch) const;
  void encode_line(const Picture& picture, int number, const Options& options, Scratch& scratch,
                   Field& field) const;

  const kernels::TelevisionKernels& kernels_;
  WorkerPool& pool_;
  Format format_;
  Area active_;
  kernels::YuvMatrix matrix_;
  kernels::ColourBand colour_band_;
  int first_sample_;  // Of those that the picture reaches, from H-sync.
  int samples_;
  int taps_ = 0;
  PlaneOf<std::int32_t> first_pixels_;  // A row for each phase,
  Plane weights_;                       // and `taps_` rows.
  std::vector<Scratch> scratch_;
};

}  // namespace flyback::television
