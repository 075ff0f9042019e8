// Every kernel, for one target. The monitor, the scope, the tests and the benchmarks all reach the
// kernels through this table.
#pragma once

#include "kernels/beam.h"
#include "kernels/bezel.h"
#include "kernels/crosstalk.h"
#include "kernels/dac.h"
#include "kernels/fir.h"
#include "kernels/glass.h"
#include "kernels/gun.h"
#include "kernels/mask.h"
#include "kernels/noise.h"
#include "kernels/phosphor.h"
#include "kernels/preamp.h"
#include "kernels/slew.h"
#include "kernels/srgb.h"
#include "kernels/sweep.h"

namespace flyback::kernels {

struct KernelSet {
  Target target = Target::best();

  DacKernel dac = dac_kernel(target);
  PreampKernel preamp = preamp_kernel(target);
  SlewKernel slew = slew_kernel(target);
  FirKernel fir = fir_kernel(target);
  CrosstalkKernel crosstalk = crosstalk_kernel(target);
  NoiseKernel noise = noise_kernel(target);
  GunKernel gun = gun_kernel(target);
  PhosphorKernel phosphor = phosphor_kernel(target);
  SweepKernel sweep = sweep_kernel(target);
  BeamKernel beam = beam_kernel(target);
  MaskKernel mask = mask_kernel(target);
  GlassKernel glass = glass_kernel(target);
  BezelKernel bezel = bezel_kernel(target);
  SrgbKernel srgb = srgb_kernel(target);
};

}  // namespace flyback::kernels
