// What a video chain needs that is costly to work out and changes seldom.
#pragma once

#include "kernels/kernel_set.h"
#include "pipeline/base/settings.h"
#include "pipeline/signal/edges.h"
#include "pipeline/signal/mode.h"

namespace flyback {

struct VideoDesign {
  // The amplifiers are fitted to the edges that come down this wire.
  VideoDesign(const Settings& settings, const Mode& mode, const SignalSettings& wire,
              double step_ns, Delay delay);
  [[nodiscard]] bool suits(const Settings& settings, const Mode& other_mode,
                           const SignalSettings& wire) const;
  // How many samples on either side can affect one.
  [[nodiscard]] int reach() const;
  [[nodiscard]] int slew_reach() const;

  Mode mode;
  double step_ns;
  PreampSettings preamp;
  GunSettings gun;
  double input_edge_ns;
  double cable_m;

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
