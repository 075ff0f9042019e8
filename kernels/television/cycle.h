// A subcarrier, sampled four times a cycle.
#pragma once

#include "kernels/rows.h"

namespace flyback::kernels {

class Cycle {
 public:
  // From its first two samples. The next two are their negatives.
  Cycle(float first, float second) {
    const std::array<float, 4> cycle = {first, second, -first, -second};
    for (std::size_t i = 0; i < samples_.size(); ++i) samples_[i] = cycle[i % 4];
  }
  // A vector's worth, from sample i on.
  [[nodiscard]] const float* from(int i) const { return samples_.data() + (i & 3); }

 private:
  std::array<float, kMaxLanes + 4> samples_{};
};

struct Carriers {
  Cycle u;
  Cycle v;
};

}  // namespace flyback::kernels
