#include "pipeline/passes/signal_pass.h"

namespace flyback {
namespace {

constexpr int kLinesPerTask = 8;  // A tuning choice.

}  // namespace

void SignalPass::run(const Settings& settings, const FieldPlan& field, const Picture& picture,
                     const Osd* osd, WorkerPool& pool, const LightTarget* target) {
  const Mode& mode = field.mode;
  const SignalSettings& wire = field.lines.back().link.wire;
  const int samples = scan_pixels(mode);
  if (!design_ || !design_->suits(settings, mode, wire)) {
    workers_.clear();
    design_.emplace(settings, mode, wire, mode.pixel_ns(), Delay::kTakenOut);
    for (int worker = 0; worker < pool.size(); ++worker) {
      workers_.push_back({{kernels_, mode, wire, mode.pixel_ns(), samples, seed_},
                          {kernels_, *design_, samples, seed_}});
    }
  }
  assert(target == nullptr || target->raster.samples() == samples);
  const int line_count = static_cast<int>(field.lines.size());
  const int middle_line = mode.v.first_active() + mode.visible_lines() / 2;
  beam_ua_.resize(field.lines.size());

  CoarseLight* const coarse = target != nullptr ? target->coarse : nullptr;
  const int lines_per_task = coarse != nullptr ? coarse->lines_per_block() : kLinesPerTask;
  pool.run((line_count + lines_per_task - 1) / lines_per_task, [&](int task, int worker) {
    auto& [input, chain] = workers_[worker];
    const Rgb<const float*> currents = {chain.beam_ua(0), chain.beam_ua(1), chain.beam_ua(2)};
    for (int number = task * lines_per_task;
         number < std::min((task + 1) * lines_per_task, line_count); ++number) {
      const LinePlan& line = field.lines[number];
      const Rgb<float*> light = target != nullptr ? target->raster.rows(number) : Rgb<float*>{};
      input.begin(line.link, picture, line.flyback.end_ns);
      const Triple sums_ua = chain.scan(line, input, osd, read_only(light));
      beam_ua_[number] = (sums_ua[0] + sums_ua[1] + sums_ua[2]) / mode.line_pixels();
      if (number == middle_line) why_floats_ = chain.why_floats();
      if (target != nullptr)
        target->raster.most_light[number] =
            kernels_.phosphor(target->phosphor, currents, light, samples);
    }
    if (coarse != nullptr) coarse->average(kernels_, target->raster, task, worker);
  });
}

}  // namespace flyback
