// Adds the stretch kernel's rows to a line, as if U and V had each been through a low-pass before
// they met their subcarriers. A sample k away is k quarters of a cycle on, and is turned back.
//
//   luma[i]   += in[0][i]
//   chroma[i] += sum over k from -reach to reach of taps[|k|] * turned(k)[i + k]
//
// turned(k) is in[1], -in[2], -in[1] or in[2], as k is 0, 1, 2 or 3 over a multiple of 4. For a
// composite signal, `luma` and `chroma` are the same row.
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct ColourBand {
  static constexpr int kMostReach = 7;

  std::array<float, kMostReach + 1> taps{};  // From the middle outward.
  int reach = 0;
};

using AddPictureKernel = void (*)(ColourBand band, std::array<const float*, 3> in, float* luma,
                                  float* chroma, int count);
AddPictureKernel add_picture_kernel(Target target);

}  // namespace flyback::kernels
