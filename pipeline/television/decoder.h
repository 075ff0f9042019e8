// A television's decoder, which sees nothing but samples:
//
//            +-> sync, clamp and gain -> burst lock ------------+
//            |                                                  v
//   samples -+-> notch or comb -+-> chroma -> band -> demodulators -> [delay line] -> matrix
//                               +-> luma -> sharpness -------------------------------^
//
// Its figures are the TDA8362's, but too little of that sheet survives to claim the chip. The
// colour's filters have no delay, as if the luma's delay line matched them exactly.
#pragma once

#include <optional>

#include "kernels/television/kernel_set.h"
#include "pipeline/base/worker_pool.h"
#include "pipeline/television/burst_lock.h"
#include "pipeline/television/decoded.h"
#include "pipeline/television/filters.h"
#include "pipeline/television/format.h"

namespace flyback::television {

class Decoder {
 public:
  // Of `format`, it uses only the raster to put out. `kernels` and `pool` must outlive it.
  Decoder(const kernels::TelevisionKernels& kernels, const Format& format, Window window,
          WorkerPool& pool);

  // Before the first field, too.
  void configure(const Settings& settings);
  const Decoded& decode(const Field& field);
  // `field` is the last that was decoded.
  LineTaps taps(const Field& field, int line);

 private:
  static constexpr int kPhases = 32;

  // Two lines' colour is kept, by the parity of the line's number.
  enum Row { kLuma, kCombed, kChroma, kCodes, kU, kV = kU + 2, kRows = kV + 2 };

  const float* separate(const Field& field, int first, int count, Plane& rows) const;
  void demodulate(int line, int first, int count, Plane& rows) const;
  [[nodiscard]] double late_samples(const Field& field, int line) const;
  [[nodiscard]] int fine_start(const Field& field, int line) const;
  void decode_lines(const Field& field, int first_line, int end_line, Plane& rows);
  void set_matrix(const Settings& settings);

  const kernels::TelevisionKernels& kernels_;
  WorkerPool& pool_;
  StandardFigures figures_;
  bool is_pal_;
  bool interlaced_;
  Area area_;
  Filter trap_;
  Filter composite_band_;
  Filter svideo_band_;

  bool has_comb_ = false;
  bool has_delay_line_ = false;
  std::optional<double> sharpness_;
  std::vector<Filter> luma_filters_;  // By where a pixel lies between two samples.
  kernels::ToRgbParams matrix_;

  SyncSeparator sync_;
  BurstLock burst_;
  std::vector<Plane> scratch_;
  PlaneOf<std::uint8_t> codes_;
  Decoded decoded_;
};

}  // namespace flyback::television
