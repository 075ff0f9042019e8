// Each kernel on each target, followed by its scalar reference, in megapixels a second.
#include <benchmark/benchmark.h>

#include "pipeline/kernel_workloads.h"

int main(int argc, char** argv) {
  using namespace flyback;
  constexpr int kRow = kernels::kStripWidth;
  std::vector<kernels::Target> targets = kernels::Target::supported();
  targets.push_back(kernels::Target::reference());
  for (const KernelWorkload& workload : kernel_workloads(kRow, 1)) {
    for (const kernels::Target& target : targets) {
      const auto time = [=](benchmark::State& state) {
        const kernels::KernelSet kernels = {target};
        KernelOutput out;
        for ([[maybe_unused]] const auto iteration : state) workload.run(kernels, out);
        state.counters["px"] = {kRow, benchmark::Counter::kIsIterationInvariantRate};
      };
      benchmark::RegisterBenchmark((workload.name + "/" + target.name()).c_str(), time)
          ->MinTime(0.05);
    }
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
