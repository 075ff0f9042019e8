// TDA4887PS, Philips' 160 MHz bus-controlled monitor video preamplifier (2001 Oct 19).
//
// Left out: the pulse inputs' thresholds, temperature, supply currents and the bus's electrical
// timing.
//
//   Table 4          7    6    5    4    3    2    1    0
//   00 control       -   BRI   -    -   FPOL DISV DISO  -
//   01 brightness    [                8                 ]
//   02 contrast      [                8                 ]
//   03 OSD contrast  -    -    -    -    [      4       ]
//   04-06 gain       [                8                 ]
//   07-09 black ref. [                8                 ]
//   0A AC black      -    -    -    -    -    [    3    ]
//   0B pedestal      -    -    -    -    -    -    [ 2  ]
#pragma once

#include "pipeline/chips/tda488x.h"

namespace flyback {

class Tda4887 final : public Tda488x {
 public:
  static constexpr std::uint8_t kAcBlackLevel = 0x0a;
  static constexpr std::uint8_t kPedestal = 0x0b;
  static constexpr int kBri = 1 << 6;

  Tda4887();
  [[nodiscard]] std::string_view part_number() const override { return "TDA4887PS"; }
  [[nodiscard]] const PreampTraits& traits() const override;
};

}  // namespace flyback
