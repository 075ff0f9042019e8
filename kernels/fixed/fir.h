// fir.h in fixed point, along a row. The sums must stay under kMostFixedV.
#pragma once

#include <span>
#include <vector>

#include "kernels/fixed/volts.h"

namespace flyback::kernels {

// A share cannot reach 1, so that much is taken out of the largest tap.
struct FixedTaps {
  FixedTaps(std::span<const float> weights, int first_offset)
      : first(first_offset),
        largest(
            static_cast<int>(std::max_element(weights.begin(), weights.end()) - weights.begin())) {
    for (int k = 0; k < std::ssize(weights); ++k)
      shares.push_back(to_share(weights[k] - (k == largest ? 1.0F : 0.0F)));
  }

  int first;
  int largest;
  std::vector<Fixed> shares;
};

struct FixedFirParams {
  const FixedTaps* taps = nullptr;
  float lowest_v = -kMostFixedV;
  float highest_v = kMostFixedV;
};

using FixedFirKernel = void (*)(FixedFirParams params, const Fixed* in_v, Fixed* out_v, int count);
FixedFirKernel fixed_fir_kernel(Target target);

}  // namespace flyback::kernels
