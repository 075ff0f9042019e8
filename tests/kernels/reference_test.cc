// Every kernel against its scalar reference, on every target that this processor has.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "pipeline/kernel_workloads.h"

namespace flyback {
namespace {

constexpr float kUntouched = -777;

Plane run_workload(const KernelWorkload& workload, kernels::Target target, int count) {
  Plane out = KernelWorkload::make_output(count + kernels::kMaxLanes);
  for (int row = 0; row < out.height(); ++row) {
    out.row(row)[-1] = kUntouched;
    out.row(row)[out.width()] = kUntouched;
  }
  workload.run({target}, out);
  return out;
}

// Not a number counts as infinitely far.
float largest_difference(const Plane& a, const Plane& b, int count) {
  float largest = 0;
  for (int row = 0; row < a.height(); ++row) {
    for (int i = 0; i < count; ++i) {
      const float difference = std::abs(a.row(row)[i] - b.row(row)[i]);
      largest = std::isnan(difference) ? INFINITY : std::max(largest, difference);
    }
  }
  return largest;
}

bool stayed_inside(const Plane& out) {
  for (int row = 0; row < out.height(); ++row) {
    if (out.row(row)[-1] != kUntouched || out.row(row)[out.width()] != kUntouched) return false;
  }
  return true;
}

TEST_CASE("each kernel agrees with its reference, and writes at most a vector past its row") {
  for (const kernels::Target& target : kernels::Target::supported()) {
    MESSAGE("target ", target.name());
    for (const int count : {1, 2, 7, 15, 16, 17, 31, 33, 63, 64, 65, 100, 129, 255, 383, 384}) {
      for (const KernelWorkload& workload : kernel_workloads(count, count)) {
        INFO(workload.name, " on ", target.name(), ", ", count, " wide");
        const Plane expected = run_workload(workload, kernels::Target::reference(), count);
        const Plane actual = run_workload(workload, target, count);
        CHECK(largest_difference(expected, actual, count) <= workload.tolerance);
        CHECK(largest_difference(expected, KernelWorkload::make_output(count), count) > 0);
        CHECK(stayed_inside(actual));
      }
    }
  }
}

}  // namespace
}  // namespace flyback
