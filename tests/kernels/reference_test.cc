// Every kernel against its scalar reference, on every target that this processor has.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "bench/kernel_workloads.h"

namespace flyback {
namespace {

constexpr float kUntouched = -777;
constexpr kernels::Fixed kUntouchedFixed = -30000;
constexpr int kWidth = kernels::kStripWidth;

// Six rows of floats, then the pixels' four bytes.
using Rows = std::array<std::array<float, kWidth>, 10>;

// Whichever of the two a kernel wrote.
float light_of(float light, kernels::Fixed fixed) {
  return fixed == kUntouchedFixed
             ? light
             : std::max(static_cast<float>(fixed), 0.0F) / kernels::kFixedLight;
}

Rows run_workload(const KernelWorkload& workload, kernels::Target target) {
  KernelOutput out;
  for (int c = 0; c < 3; ++c) {
    out.line.light[c].fill(kUntouched);
    out.line.ripple[c].fill(kUntouched);
    out.fixed_line.light[c].fill(kUntouchedFixed);
    out.fixed_line.ripple[c].fill(kUntouchedFixed);
  }
  workload.run({target}, out);
  Rows rows{};
  for (int i = 0; i < kWidth; ++i) {
    for (int c = 0; c < 3; ++c) {
      rows[c][i] = light_of(out.line.light[c][i], out.fixed_line.light[c][i]);
      rows[3 + c][i] = light_of(out.line.ripple[c][i], out.fixed_line.ripple[c][i]);
    }
    for (int byte = 0; byte < 4; ++byte) {
      rows[6 + byte][i] =
          out.pixels[i] == 0 ? kUntouched : static_cast<float>(out.pixels[i] >> (8 * byte) & 0xffU);
    }
  }
  return rows;
}

// Not a number counts as infinitely far.
float largest_difference(const Rows& a, const Rows& b, int count) {
  float largest = 0;
  for (std::size_t row = 0; row < a.size(); ++row) {
    for (int i = 0; i < count; ++i) {
      const float difference = std::abs(a[row][i] - b[row][i]);
      largest = std::isnan(difference) ? INFINITY : std::max(largest, difference);
    }
  }
  return largest;
}

int columns_written(const Rows& rows) {
  int end = 0;
  for (const auto& row : rows) {
    for (int i = end; i < kWidth; ++i) end = row[i] == kUntouched ? end : i + 1;
  }
  return end;
}

int overrun_allowed(const std::string& name) {
  if (name.find("face") != std::string::npos) return 0;
  return name.starts_with("beam") || name.starts_with("fixed") ? kernels::Columns::kChunk
                                                               : kernels::kMaxLanes;
}

TEST_CASE("each kernel agrees with its reference, and writes no further than it may") {
  for (const kernels::Target& target : kernels::Target::supported()) {
    MESSAGE("target ", target.name());
    for (const int count :
         {1, 2, 7, 15, 16, 17, 31, 33, 63, 64, 65, 100, 129, 255, kWidth - 1, kWidth}) {
      for (const KernelWorkload& workload : kernel_workloads(count, count)) {
        INFO(workload.name, " on ", target.name(), ", ", count, " wide");
        const Rows expected = run_workload(workload, kernels::Target::reference());
        const Rows actual = run_workload(workload, target);
        CHECK(columns_written(expected) == count);
        CHECK(largest_difference(expected, actual, count) <= workload.tolerance);
        CHECK(columns_written(actual) <= count + overrun_allowed(workload.name));
      }
    }
  }
}

}  // namespace
}  // namespace flyback
