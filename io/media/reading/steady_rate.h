// Matroska and FLV count whole milliseconds, so 60 frames a second come 17, 16 and 17 apart. This
// gives each frame its exact time back, for as long as rounding explains every one.
#pragma once

#include "io/media/av.h"

namespace flyback {

// A whole number, or one over 1.001, if it is within a container's rounding of that.
AVRational exact_rate(AVRational stated);

// A clock that has a tick for each of the stream's, and for each frame at this rate.
Ratio time_base_for(AVRational stream_tick, Ratio rate);

class SteadyRate {
 public:
  SteadyRate(AVRational rate, AVRational stream_tick);
  // The first time that it is given is taken as exact.
  double exact_time_s(double stamped_s);

 private:
  double frame_s_;
  double rounding_s_;
  std::optional<double> first_s_;
  bool is_steady_;
};

}  // namespace flyback
