// A decoder's matrix, from luma in codes and the colour of two lines, which PAL's delay line adds.
//
//   codes[c] = round(clamp(luma + per_u[c] * (u[0] + u[1]) + per_v[c] * (v[0] + v[1]), 0, 255))
#pragma once

#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct ToRgbParams {
  Rgb<float> per_u{};
  Rgb<float> per_v{};
  const float* luma = nullptr;
  std::array<const float*, 2> u{};
  std::array<const float*, 2> v{};
};

using ToRgbKernel = void (*)(ToRgbParams params, Rgb<std::uint8_t*> codes, int count);
ToRgbKernel to_rgb_kernel(Target target);

}  // namespace flyback::kernels
