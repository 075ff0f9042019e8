// Every kernel, for one target. The monitor, the scope, the tests and the benchmarks all reach the
// kernels through this table.
#pragma once

#include "kernels/beam.h"
#include "kernels/crosstalk.h"
#include "kernels/dac.h"
#include "kernels/face.h"
#include "kernels/fir.h"
#include "kernels/fixed/beam.h"
#include "kernels/fixed/crosstalk.h"
#include "kernels/fixed/face.h"
#include "kernels/fixed/fir.h"
#include "kernels/fixed/gun.h"
#include "kernels/fixed/lag.h"
#include "kernels/fixed/preamp.h"
#include "kernels/fixed/slew.h"
#include "kernels/fixed/spot.h"
#include "kernels/fixed/sweep.h"
#include "kernels/gun.h"
#include "kernels/noise.h"
#include "kernels/phosphor.h"
#include "kernels/preamp.h"
#include "kernels/slew.h"
#include "kernels/spot.h"
#include "kernels/sweep.h"
#include "kernels/ycbcr.h"

namespace flyback::kernels {

struct KernelSet {
  Target target = Target::best();

  YcbcrKernel ycbcr = ycbcr_kernel(target);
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
  SpotKernel spot = spot_kernel(target);
  SpotRowKernel spot_row = spot_row_kernel(target);
  FaceKernel face = face_kernel(target);

  FixedPreampKernel fixed_preamp = fixed_preamp_kernel(target);
  FixedLagKernel fixed_lag = fixed_lag_kernel(target);
  FixedSlewKernel fixed_slew = fixed_slew_kernel(target);
  FixedFirKernel fixed_fir = fixed_fir_kernel(target);
  FixedCrosstalkKernel fixed_crosstalk = fixed_crosstalk_kernel(target);
  WidenKernel widen = widen_kernel(target);
  FixedGunKernel fixed_gun = fixed_gun_kernel(target);
  FixedSweepKernel fixed_sweep = fixed_sweep_kernel(target);
  FixedBeamKernel fixed_beam = fixed_beam_kernel(target);
  FixedSpotKernel fixed_spot = fixed_spot_kernel(target);
  FixedSpotRowKernel fixed_spot_row = fixed_spot_row_kernel(target);
  FixedFaceKernel fixed_face = fixed_face_kernel(target);
};

}  // namespace flyback::kernels
