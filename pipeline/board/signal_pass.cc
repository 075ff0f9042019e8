#include "pipeline/board/signal_pass.h"

namespace flyback {
namespace {

constexpr int kLinesPerTask = 8;  // A tuning choice.

}  // namespace

void SignalPass::run(const Settings& settings, const FieldPlan& field, const Picture& picture,
                     const Osd* osd, WorkerPool& pool, const Exposure* exposure) {
  const Mode& mode = field.mode;
  const int samples = scan_pixels(mode);
  if (!design_ || !design_->suits(settings, mode)) {
    chains_.clear();
    design_.emplace(settings, mode, mode.pixel_ns(), Delay::kTakenOut);
    for (int worker = 0; worker < pool.size(); ++worker)
      chains_.emplace_back(kernels_, *design_, samples, seed_);
  }
  assert(exposure == nullptr || exposure->raster.samples() == samples);
  const int line_count = static_cast<int>(field.lines.size());
  beam_ua_.resize(field.lines.size());

  CoarseLight* const coarse = exposure != nullptr ? exposure->coarse : nullptr;
  const int lines_per_task = coarse != nullptr ? coarse->lines_per_block() : kLinesPerTask;
  pool.run((line_count + lines_per_task - 1) / lines_per_task, [&](int task, int worker) {
    VideoChain& chain = chains_[worker];
    const Rgb<const float*> currents = {chain.row(VideoChain::kBeam, 0),
                                        chain.row(VideoChain::kBeam, 1),
                                        chain.row(VideoChain::kBeam, 2)};
    for (int number = task * lines_per_task;
         number < std::min((task + 1) * lines_per_task, line_count); ++number) {
      const LinePlan& line = field.lines[number];
      const Rgb<float*> light = exposure != nullptr ? exposure->raster.rows(number) : Rgb<float*>{};
      const Triple sums_ua = chain.scan(line, picture, osd, read_only(light));
      beam_ua_[number] = (sums_ua[0] + sums_ua[1] + sums_ua[2]) / mode.line_pixels();
      if (exposure != nullptr)
        exposure->raster.most_light[number] =
            kernels_.phosphor(exposure->phosphor, currents, light, samples);
    }
    if (coarse != nullptr) coarse->average(kernels_, exposure->raster, task, worker);
  });
}

}  // namespace flyback
