// The kernels of the encoder, the tape and the decoder, for one target.
#pragma once

#include "kernels/fir.h"
#include "kernels/noise.h"
#include "kernels/television/add_picture.h"
#include "kernels/television/change_rate.h"
#include "kernels/television/comb.h"
#include "kernels/television/demodulate.h"
#include "kernels/television/stretch.h"
#include "kernels/television/tape_colour.h"
#include "kernels/television/tape_shelf.h"
#include "kernels/television/to_rgb.h"
#include "kernels/television/to_yuv.h"

namespace flyback::kernels {

struct TelevisionKernels {
  Target target = Target::best();

  FirKernel fir = fir_kernel(target);
  NoiseKernel noise = noise_kernel(target);
  ToYuvKernel to_yuv = to_yuv_kernel(target);
  StretchKernel stretch = stretch_kernel(target);
  AddPictureKernel add_picture = add_picture_kernel(target);
  TapeShelfKernel tape_shelf = tape_shelf_kernel(target);
  TapeColourKernel tape_colour = tape_colour_kernel(target);
  CombKernel comb = comb_kernel(target);
  DemodulateKernel demodulate = demodulate_kernel(target);
  ToRgbKernel to_rgb = to_rgb_kernel(target);
  ChangeRateKernel change_rate = change_rate_kernel(target);
};

}  // namespace flyback::kernels
