// Linear light to 8-bit sRGB (IEC 61966-2-1), packed as 0xffRRGGBB.
#pragma once

#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// The dither, in codes, stays within 0.4 either way, which keeps every code in range.
// Unlike the other kernels this one writes exactly `count` pixels: the row is not ours to pad.
using SrgbKernel = void (*)(Rgb<const float*> light, const float* dither, std::uint32_t* pixels,
                            int count);
SrgbKernel srgb_kernel(Target target);

}  // namespace flyback::kernels
