// A weighted sum of rows, which is every filter that subsampling needs, down and across:
//
//   out[i] = sum over k of weight[k] row[k][i]
#pragma once

#include <initializer_list>

#include "kernels/subsample/levels.h"
#include "kernels/target.h"

namespace flyback::kernels {

inline constexpr int kMostRowTerms = 6;

// For levels, each weight is within 1 either way, and each partial sum must fit 16 bits. So must
// the sum of two rows, where six weights are the same from both ends.
struct RowWeights {
  constexpr RowWeights(std::initializer_list<float> all) {
    for (const float weight : all) {
      weights[count] = weight;
      const float steps = std::clamp(weight * kFixedShare, -32767.0F, 32767.0F);
      shares[count++] = static_cast<Fixed>(steps + (steps < 0 ? -0.5F : 0.5F));
    }
    is_mirrored = count == kMostRowTerms && shares[0] == shares[5] && shares[1] == shares[4] &&
                  shares[2] == shares[3];
  }

  int count = 0;
  bool is_mirrored = false;
  std::array<float, kMostRowTerms> weights{};
  std::array<Fixed, kMostRowTerms> shares{};
};

template <typename Sample>
using SummedRows = std::array<const Sample*, kMostRowTerms>;

template <typename Sample>
using RowSumKernel = void (*)(const RowWeights& weights, const SummedRows<Sample>& rows,
                              Sample* out, int count);
RowSumKernel<float> row_sum_kernel(Target target);
RowSumKernel<Fixed> level_sum_kernel(Target target);

}  // namespace flyback::kernels
