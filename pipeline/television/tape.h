// A VHS recorder: it records a field and plays it back.
//
//            +- low-pass - emphasis - clip - [FM: noise, drop-outs] - de-emphasis - low-pass -+
//   signal --+                                                                                +-
//   out
//            +- band-pass ------------------------ line average ------ noise, phase error ----+
//                                           both are then as late as the transport makes them
//
// Both channels are in baseband. There is no FM carrier, so no moire with it and no black streaks
// from over-deviation, and no 629 kHz carrier, so no beat with luma. Playback puts colour back on a
// crystal's subcarrier: time-base error moves its envelope, and leaves its phase.
#pragma once

#include <vector>

#include "kernels/television/kernel_set.h"
#include "pipeline/base/worker_pool.h"
#include "pipeline/television/field.h"
#include "pipeline/television/tape_filters.h"
#include "pipeline/television/tape_transport.h"

namespace flyback::television {

class Tape {
 public:
  // `pool` must outlive it.
  Tape(std::uint64_t seed, WorkerPool& pool, kernels::Target target = kernels::Target::best());

  // It holds no memory until it is first switched on.
  void configure(const TapeSettings& tape);
  // The result depends on the field, the settings and the seed alone. Does nothing when off.
  void play(Field& field);

 private:
  // One line as one head reads it. The line of the head switch is read by both.
  struct Reading : TapeLine {
    int line = 0;
  };

  void plan(const FieldTiming& field);
  [[nodiscard]] const Reading& reading(int line) const;
  [[nodiscard]] int seam(const FieldTiming& field, int line) const;

  void record_luma(const Field& field, const Reading& reading, Plane& rows);
  void record_colour(const Field& field, int line, Plane& rows);
  void spoil_carrier(const FieldTiming& field, const Reading& reading, float* emphasised) const;
  void play_back(Field& field, const Reading& reading, int from, int to, Plane& rows) const;
  void add_colour(const FieldTiming& field, const Reading& reading, int from, int count,
                  Plane& rows, float* out) const;

  std::uint64_t seed_;
  WorkerPool& pool_;
  kernels::TelevisionKernels kernels_;

  TapeSettings tape_;
  TapeFormat format_;
  TapeFilters filters_;
  std::vector<Reading> readings_;
  Reading after_switch_;

  // The field before its time-base error, indexed as the field is.
  Plane luma_v_;
  Plane colour_v_;
  std::vector<Plane> rows_;  // For each worker.
};

}  // namespace flyback::television
