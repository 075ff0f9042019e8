// An encoder's matrix: out[r] = sum over c of matrix[r][c] * codes[c].
#pragma once

#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

using YuvMatrix = std::array<Rgb<float>, 3>;

using ToYuvKernel = void (*)(YuvMatrix matrix, Rgb<const std::uint8_t*> codes,
                             std::array<float*, 3> out, int count);
ToYuvKernel to_yuv_kernel(Target target);

}  // namespace flyback::kernels
