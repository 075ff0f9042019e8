// Everything between a picture and a monitor's RGB input:
//
//   picture -> Encoder -> [Tape] -> [aerial] -> cable, noise, hum -> Decoder -> codes and sync
//
// A field depends on its number, its picture, the settings and the seed, and on no other field. So
// fields may be asked for in any order, and those that nobody sees need not be asked for.
#pragma once

#include <memory>
#include <span>

#include "kernels/target.h"
#include "pipeline/base/worker_pool.h"
#include "pipeline/television/decoded.h"
#include "pipeline/television/format.h"

namespace flyback::television {

// Seconds spent so far in the stages before the decoder.
struct SendingTimes {
  double encoder_s = 0;
  double tape_s = 0;
  double channel_s = 0;
};

class Television {
 public:
  // `format` stands for link.standard and link.console. `pool` must outlive it, and be idle
  // whenever a field is asked for.
  Television(const Settings& settings, const Format& format, Window window, std::uint64_t seed,
             WorkerPool& pool, kernels::Target target = kernels::Target::best());
  ~Television();

  // From the next field on. Cheap if nothing of a television's has changed.
  void configure(const Settings& settings);

  [[nodiscard]] const Format& format() const;
  // Of the decoder's output.
  [[nodiscard]] const Mode& mode() const;
  [[nodiscard]] const SendingTimes& times() const;

  // `picture` is of format().size, or empty for black. The result lasts until the next field.
  const Decoded& send(const Picture& picture, std::int64_t field);
  // The same for a CvbsReader's field, which is composite even on an S-Video link.
  const Decoded& receive(const Field& field);

  // ---- Of the last field

  // `line` is a LineTiming::number.
  [[nodiscard]] LineTaps taps(int line);
  // The decoder's input, as in a .cvbs file. Those of fields 0, 1, 2... join without a seam.
  [[nodiscard]] std::span<const std::int16_t> wire();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace flyback::television
