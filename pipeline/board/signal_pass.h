#pragma once

#include <optional>

#include "pipeline/base/worker_pool.h"
#include "pipeline/board/video_chain.h"
#include "pipeline/tube/coarse_light.h"

namespace flyback {

// Amplifies every line of a planned field, in parallel.
class SignalPass {
 public:
  // Where the light goes, if anyone will see it.
  struct Exposure {
    Raster& raster;
    CoarseLight* coarse;  // Null for a tube without glow.
    kernels::PhosphorParams phosphor;
  };

  // `kernels` must outlive it.
  SignalPass(const kernels::KernelSet& kernels, std::uint64_t seed)
      : kernels_(kernels), seed_(seed) {}

  void run(const Settings& settings, const FieldPlan& field, const Picture& picture, const Osd* osd,
           WorkerPool& pool, const Exposure* exposure);

  // Of all guns, as the mean over each line of the last run.
  [[nodiscard]] const std::vector<double>& beam_ua() const { return beam_ua_; }

 private:
  const kernels::KernelSet& kernels_;
  std::uint64_t seed_;
  std::optional<VideoDesign> design_;
  std::vector<VideoChain> chains_;  // One for each thread.
  std::vector<double> beam_ua_;
};

}  // namespace flyback
