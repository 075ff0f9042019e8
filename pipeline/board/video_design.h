// What a video chain needs that is costly to work out and changes seldom.
#pragma once

#include "kernels/kernel_set.h"
#include "pipeline/base/settings.h"
#include "pipeline/signal/edges.h"
#include "pipeline/signal/mode.h"

namespace flyback {

struct VideoDesign {
  VideoDesign(const Settings& settings, const Mode& mode, double step_ns, Delay delay);
  [[nodiscard]] bool suits(const Settings& settings, const Mode& other_mode) const;
  // How many samples on either side can affect one.
  [[nodiscard]] int reach() const;
  [[nodiscard]] int slew_reach() const;

  Mode mode;
  double step_ns;
  PreampSettings preamp;
  GunSettings gun;
  double card_edge_ns;
  double cable_m;

  double ramp_in_step_ns;
  Taps card_edge;
  Taps cable;
  kernels::SlewParams slew;
  std::optional<kernels::FixedSlewParams> fixed_slew;  // Takes its place.
  std::optional<kernels::SlewCurve> fixed_lag;
  Taps peaking;
  float crosstalk = 0;
  float chip_noise_v = 0;
  Taps output_stage;
  Rgb<kernels::GunParams> guns;
};

}  // namespace flyback
