#include "bench/preamp_workload.h"

namespace flyback {
namespace {

VideoDesign design_at(PreampChip chip, double pixel_clock_mhz) {
  Settings settings;
  settings.preamp.chip = chip;
  const Mode mode = {"", pixel_clock_mhz, {.active = PreampWorkload::kPixels}, {.active = 1}};
  return {settings, mode, {}, mode.pixel_ns(), Delay::kTakenOut};
}

}  // namespace

PreampWorkload::PreampWorkload(PreampChip chip, const kernels::KernelSet& kernels)
    : chip_(Preamplifier::make(chip)),
      design_(design_at(chip, rated_mhz())),
      input_(kernels, design_.mode, {}, design_.step_ns, kPixels, 0),
      chain_(kernels, design_, kPixels, 0),
      line_{link_, {}, {}} {
  PictureBuffer noise({kPixels, 1});
  for (int x = 0; x < kPixels; ++x) {
    const std::uint64_t bits = scramble(1, static_cast<std::uint64_t>(x));
    noise.set(x, 0,
              {static_cast<std::uint8_t>(bits), static_cast<std::uint8_t>(bits >> 8U),
               static_cast<std::uint8_t>(bits >> 16U)});
  }
  link_.picture_row = 0;
  for (kernels::PreampParams& channel : line_.preamp) {
    channel.gain = as_float(chip_->traits().full_swing_v / link_.wire.amplitude_v);
    channel.highest_v = as_float(chip_->traits().supply_v);
  }
  input_.begin(link_, noise.view(1), 0);
  input_v_ = input_.volts();
}

}  // namespace flyback
