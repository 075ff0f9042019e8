// What lies between the source and the decoder:
//
//   [ghost -> snow -> the vision band] -> cable -> noise -> hum
//
// The aerial's part, in brackets, is worked in baseband. That leaves out the sound carrier, the
// distortion of a vestigial sideband, and a ghost whose carrier is not in or out of phase.
#pragma once

#include <optional>

#include "kernels/television/kernel_set.h"
#include "pipeline/base/settings.h"
#include "pipeline/base/worker_pool.h"
#include "pipeline/television/field.h"
#include "pipeline/television/filters.h"

namespace flyback::television {

class Channel {
 public:
  // `kernels` and `pool` must outlive it.
  Channel(const kernels::TelevisionKernels& kernels, Standard standard, std::uint64_t seed,
          WorkerPool& pool);

  void configure(const Settings& settings);
  void carry(Field& field);

 private:
  enum class Noise { kSnow, kCable, kChromaCable };

  template <typename Work>
  void for_blocks(const Field& field, const Work& work);
  void filter(const Filter& taps, Field& field, Samples& wire);
  void add_ghost(Field& field);
  void add_noise(Noise source, double rms_v, const Field& field, Samples& wire);
  void add_hum(Field& field) const;

  const kernels::TelevisionKernels& kernels_;
  WorkerPool& pool_;
  StandardFigures figures_;
  std::uint64_t seed_;
  Filter vision_band_;

  bool has_aerial_ = false;
  double snow_v_ = 0;  // Before the vision band.
  double ghost_samples_ = 0;
  double ghost_level_ = 0;
  Filter ghost_;
  SignalSettings wire_;
  Filter cable_;
  std::optional<Samples> spare_;
};

}  // namespace flyback::television
