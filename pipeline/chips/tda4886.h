// TDA4886, Philips' 140 MHz video controller with I2C-bus (1998 Nov 11).
//
// Left out: the pulse inputs' thresholds, temperature, supply currents and the bus's electrical
// timing.
//
//   Table 4          7    6    5    4    3    2    1    0
//   00 control       -    -   BLH2 BLH1 FPOL DISV DISO PEDST
//   01 brightness    -    -    [           6            ]
//   02 contrast      -    -    [           6            ]
//   03 OSD contrast  -    -    -    -    [      4       ]
//   04-06 gain       -    -    [           6            ]
//   07-09 black ref. [                8                 ]
#pragma once

#include "pipeline/chips/tda488x.h"

namespace flyback {

class Tda4886 final : public Tda488x {
 public:
  static constexpr int kPedst = 1;

  Tda4886();
  [[nodiscard]] std::string_view part_number() const override { return "TDA4886"; }
  [[nodiscard]] const PreampTraits& traits() const override;
};

}  // namespace flyback
