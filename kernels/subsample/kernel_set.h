// The subsampling kernels, for one target.
#pragma once

#include "kernels/subsample/codes.h"
#include "kernels/subsample/pq.h"
#include "kernels/subsample/row_sum.h"
#include "kernels/subsample/srgb.h"

namespace flyback::kernels {

struct SubsamplingKernels {
  Target target = Target::best();

  RowSumKernel<float> row_sum = row_sum_kernel(target);
  RowSumKernel<Fixed> level_sum = level_sum_kernel(target);
  SplitSrgbKernel split_srgb = split_srgb_kernel(target);
  LostLightKernel lost_light = lost_light_kernel(target);
  MakeUpKernel make_up = make_up_kernel(target);
  SplitLinearKernel split_linear = split_linear_kernel(target);
  PqChromaKernel pq_chroma = pq_chroma_kernel(target);
  CodesKernel codes = codes_kernel(target);
};

}  // namespace flyback::kernels
