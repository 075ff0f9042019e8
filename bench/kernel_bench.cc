// Each kernel on each target, followed by its scalar reference, in pixels a second.
#include <benchmark/benchmark.h>

#include "bench/kernel_workloads.h"
#include "kernels/ycbcr.h"

namespace {

constexpr int kRow = flyback::kernels::kStripWidth;

void count_pixels(benchmark::State& state) {
  state.counters["px"] = {kRow, benchmark::Counter::kIsIterationInvariantRate};
}

// The decoder's kernel, which works on bytes and so is not among the workloads.
void time_ycbcr(benchmark::State& state, flyback::kernels::Target target) {
  const auto kernel = flyback::kernels::ycbcr_kernel(target);
  std::array<std::array<std::uint8_t, kRow>, 4> rows{};
  std::array<std::int16_t, kRow + 4> scratch{};
  const std::uint8_t* in = rows[3].data();
  for ([[maybe_unused]] const auto iteration : state)
    kernel(
        {16, 9539, 13075, 3209, 6660, 16525},
        {in, {in, in}, {in, in}, scratch.data(), {rows[0].data(), rows[1].data(), rows[2].data()}},
        kRow);
  count_pixels(state);
}

}  // namespace

int main(int argc, char** argv) try {
  using namespace flyback;

  std::vector<kernels::Target> targets = kernels::Target::supported();
  targets.push_back(kernels::Target::reference());
  for (const KernelWorkload& workload : kernel_workloads(kRow, 1)) {
    for (const kernels::Target& target : targets) {
      const auto time = [=](benchmark::State& state) {
        const kernels::KernelSet kernels = {target};
        KernelOutput out;
        for ([[maybe_unused]] const auto iteration : state) workload.run(kernels, out);
        count_pixels(state);
      };
      benchmark::RegisterBenchmark((workload.name + "/" + target.name()).c_str(), time)
          ->MinTime(0.05);
    }
  }
  for (const kernels::Target& target : targets)
    benchmark::RegisterBenchmark(("ycbcr/" + target.name()).c_str(), time_ycbcr, target)
        ->MinTime(0.05);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
