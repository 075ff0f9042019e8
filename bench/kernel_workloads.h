// Each kernel with seeded inputs of the kind that the monitor gives it. The tests compare these
// with the references and the benchmarks time them, so nothing is timed that is not checked.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "kernels/kernel_set.h"

namespace flyback {

// A kernel writes to some of these, and leaves the rest as they were.
struct KernelOutput {
  kernels::SweptLine line{};
  kernels::SweptLineOf<kernels::Fixed> fixed_line{};
  std::array<std::uint32_t, kernels::kStripWidth> pixels{};
};

struct KernelWorkload {
  std::string name;
  // How far a target may be from the reference, in the output's own unit.
  float tolerance = 0;
  // One row of samples. A kernel that works in place starts from a copy of its input.
  std::function<void(const kernels::KernelSet& kernels, KernelOutput& out)> run;
};

// `count` is at most kernels::kStripWidth.
std::vector<KernelWorkload> kernel_workloads(int count, std::uint64_t seed);

}  // namespace flyback
