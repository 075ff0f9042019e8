// The factory's single-pass black and white alignment (TDA4887PS, section 12.4.1).
#pragma once

#include "pipeline/firmware/preamp_driver.h"

namespace flyback {

// A monitor on the production line, with a colour meter on its face.
class AlignmentStation {
 public:
  virtual ~AlignmentStation() = default;
  virtual I2cResult transfer(const I2cTransfer& transfer) = 0;
  // For a preamplifier without black-level registers.
  virtual void turn_cutoff_trimmers(Rgb<int> positions) = 0;
  // CIE XYZ of a small grey patch, with the luminance of white as 1.
  virtual Triple measure(int code) = 0;
};

Alignment align(AlignmentStation& station, const Settings& settings);

}  // namespace flyback
