#include "pipeline/board/alignment_jig.h"

#include "pipeline/board/output_stage.h"
#include "pipeline/board/video_chain.h"
#include "pipeline/chips/preamp_circuit.h"
#include "pipeline/firmware/alignment.h"
#include "pipeline/signal/line_sampler.h"

namespace flyback {
namespace {

constexpr int kPatchPixels = 16;

// VGA's line, showing one small patch in its middle.
Mode patch_mode() { return {"patch", 25.175, {kPatchPixels, 328, 96, 360}, {1, 10, 2, 33}}; }

Settings with_quiet_chips(Settings settings) {
  settings.preamp.noise = false;
  settings.preamp.output_stage_edge_ns = PreampSettings{}.output_stage_edge_ns;
  return settings;
}

class Jig final : public AlignmentStation {
 public:
  explicit Jig(const Settings& settings)
      : xyz_from_guns_(xyz_from(settings.phosphor.primaries)),
        chip_(Preamplifier::make(settings.preamp.chip)),
        design_(with_quiet_chips(settings), patch_mode(), {}, patch_mode().pixel_ns(),
                Delay::kAsItIs),
        input_(kernels_, design_.mode, {}, design_.step_ns, kPatchPixels, 0),
        chain_(kernels_, design_, kPatchPixels, 0) {
    bus_.attach(*chip_);
  }

  I2cResult transfer(const I2cTransfer& transfer) override { return bus_.transfer(transfer); }
  void turn_cutoff_trimmers(Rgb<int> positions) override { trimmers_ = positions; }

  Triple measure(int code) override {
    const Mode& mode = design_.mode;
    const PreampPins pins = {.line_ns = mode.line_ns(),
                             .supply_v = chip_->traits().supply_v,
                             .clamp_ns = 700,
                             .output_clamp = true,
                             .feedback_zero_v = kDcCoupledZeroV};
    PreampCircuit circuit;
    circuit.settle(*chip_, pins);
    LinePlan line;
    line.link.picture_row = 0;
    line.pulses.line_blanking = {0, (mode.h.sync + 16) * mode.pixel_ns()};
    line.preamp = circuit.params(*chip_, pins);
    line.droop_v_per_ns = PreampCircuit::droop_v_per_ns(*chip_);
    for (int c = 0; c < 3; ++c)
      line.cathode_zero_v[c] = cathode_zero_v(chip_->levels(), line.preamp[c], c, trimmers_[c], 0);

    std::array<std::uint8_t, kPatchPixels> codes{};
    codes.fill(static_cast<std::uint8_t>(code));
    const Picture patch = {mode.size(), {codes.data(), codes.data(), codes.data()}};
    input_.begin(line.link, patch, mode.h.first_active() * mode.pixel_ns());
    Triple light = chain_.run(line, input_, nullptr);
    for (double& each : light) each /= kPatchPixels * design_.gun.white_ua;
    return xyz_from_guns_ * light;
  }

 private:
  // A reading may lie between two codes, so every processor must take it with the same arithmetic.
  kernels::KernelSet kernels_ = {kernels::Target::reference()};
  Matrix xyz_from_guns_;
  std::unique_ptr<Preamplifier> chip_;
  I2cBus bus_;
  Rgb<int> trimmers_{};
  VideoDesign design_;
  LineSampler input_;
  VideoChain chain_;
};

}  // namespace

Alignment align_on_jig(const Settings& settings) {
  Jig jig(settings);
  return align(jig, settings);
}

}  // namespace flyback
