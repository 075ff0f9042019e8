#pragma once

#include <optional>

#include "pipeline/base/worker_pool.h"
#include "pipeline/board/video_chain.h"
#include "pipeline/signal/line_sampler.h"
#include "pipeline/tube/coarse_light.h"

namespace flyback {

// Amplifies every line of a planned field, in parallel.
class SignalPass {
 public:
  // Where the light goes, if anyone will see it.
  struct LightTarget {
    Raster& raster;
    CoarseLight* coarse;  // Null for a tube without glow.
    kernels::PhosphorParams phosphor;
  };

  // `kernels` must outlive it.
  SignalPass(const kernels::KernelSet& kernels, std::uint64_t seed)
      : kernels_(kernels), seed_(seed) {}

  void run(const Settings& settings, const FieldPlan& field, const Picture& picture, const Osd* osd,
           WorkerPool& pool, const LightTarget* target);

  // Of all guns, as the mean over each line of the last run.
  [[nodiscard]] const std::vector<double>& beam_ua() const { return beam_ua_; }
  // For the line in the middle of the last run's picture.
  [[nodiscard]] WhyFloats why_floats() const { return why_floats_; }

 private:
  struct Worker {
    LineSampler input;
    VideoChain chain;
  };

  const kernels::KernelSet& kernels_;
  std::uint64_t seed_;
  std::optional<VideoDesign> design_;
  std::vector<Worker> workers_;
  WhyFloats why_floats_;
  std::vector<double> beam_ua_;
};

}  // namespace flyback
