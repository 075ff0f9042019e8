#pragma once

#include "bench/kernel_workloads.h"

namespace flyback {

// The encoder's and the decoder's kernels, with parameters drawn from the seed.
void add_television_kernels(std::vector<KernelWorkload>& all, int count, std::uint64_t seed);

}  // namespace flyback
