// Spoils modulated colour as a tape does, and adds it to a line. Samples are a quarter of a cycle
// apart, so half the difference of a sample's neighbours is the same colour turned by 90 degrees.
//
//   out[i] += gain * in[i] + turn(i) * (in[i+1] - in[i-1]) / 2
//             + cosine(i) * cos(i pi/2) + sine(i) * sin(i pi/2)
//
// The three errors change slowly: each is given at knots kSpacing samples apart, and is straight
// between them.
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct TapeColourParams {
  static constexpr int kSpacing = kMaxLanes;
  static constexpr int knots_for(int count) { return (count + kSpacing - 1) / kSpacing + 1; }

  float gain = 1;
  const float* turn_rad = nullptr;
  const float* cosine_v = nullptr;
  const float* sine_v = nullptr;
};

using TapeColourKernel = void (*)(TapeColourParams params, const float* in, float* out, int count);
TapeColourKernel tape_colour_kernel(Target target);

}  // namespace flyback::kernels
