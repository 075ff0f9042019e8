// The recorder's kernels, for one target.
#pragma once

#include "kernels/fir.h"
#include "kernels/noise.h"
#include "kernels/television/tape_colour.h"
#include "kernels/television/tape_shelf.h"

namespace flyback::kernels {

struct TapeKernels {
  Target target = Target::best();

  FirKernel fir = fir_kernel(target);
  NoiseKernel noise = noise_kernel(target);
  TapeShelfKernel shelf = tape_shelf_kernel(target);
  TapeColourKernel colour = tape_colour_kernel(target);
};

}  // namespace flyback::kernels
