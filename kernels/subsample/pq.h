// The two steps of subsampling HDR10 that work on one pixel at a time.
#pragma once

#include "kernels/subsample/levels.h"
#include "kernels/target.h"

namespace flyback::kernels {

// The level of each light, looked up by the float's own bits: 32 entries to the octave.
struct PqCurve {
  static constexpr float kDarkestLight = 0x1p-26F;  // It is added, to give 0 an entry.
  static constexpr float kBrightestLight = 0x1p6F;
  static constexpr int kBitsBetweenEntries = 18;
  const float* levels = nullptr;
};

struct SplitLinearParams {
  Rgb<Rgb<float>> to_bt2020{};
  float ceiling = 0;  // Of each channel's light; under the curve's brightest.
  PqCurve curve;
};

struct LinearRows {
  Rgb<float*> light{};
  Fixed* luminance = nullptr;  // As a level.
};

// `width` pixels of four half floats to `count` values in each row. Past the width they are black.
using SplitLinearKernel = void (*)(const SplitLinearParams& params, const std::uint32_t* pixels,
                                   int width, const EvenAndOdd<LinearRows>& out, int count);
SplitLinearKernel split_linear_kernel(Target target);

// Of a colour's light. Its `y` is its luma less its luminance's level, which is never more than 0.
// `excess` is its brightest channel's level less its luma.
using PqChromaKernel = void (*)(PqCurve curve, Rgb<const float*> light, YuvRows<Fixed> out,
                                Fixed* excess, int count);
PqChromaKernel pq_chroma_kernel(Target target);

}  // namespace flyback::kernels
