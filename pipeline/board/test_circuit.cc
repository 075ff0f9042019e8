#include "pipeline/board/test_circuit.h"

#include <utility>

namespace flyback {
namespace {

// The generator is set as a TDA4856 would be, with CLAMP = 0 and VBLK = 0.
constexpr Interval kGeneratorClampAfterSync = {130, 830};
constexpr double kGeneratorFieldBlankingNs = 260e3;

}  // namespace

TestCircuit::TestCircuit(Settings settings, Link& link, std::uint64_t seed)
    : Circuit(std::move(settings), link, seed) {
  power_.warm_up();
  Circuit::set_up_for_mode();
  Circuit::apply_supplies();
}

void TestCircuit::step(double limiter_v, LinePlan& line) {
  const Mode& mode = link_.mode();
  begin_line(line);
  step_deflection(deflection_inputs(line), line);
  // No factory has aligned this circuit: at no phase, the flyback is centred on the sync.
  place_flyback(line.waveforms.horizontal_phase(line.ramp) + line.deflection.phase_error +
                    0.5 * (mode.h.back - mode.h.front) / mode.line_pixels(),
                line);
  const VideoPulses pulses = generator_pulses();
  step_preamplifier({.pulses = pulses,
                     .vertical_blanking_begins = line.link.number == 0,
                     .has_output_clamp = true,
                     .limiter_v = limiter_v},
                    line);
  // The probe is on the TDA4856 once that is awake, though the generator feeds the preamplifier.
  if (line.deflection.vertical_running)
    line.probed_pulses = {line.deflection.clamp, line.exact_flyback, line.deflection.blanking};
  autosize_.step(autosize_inputs(line, pulses.clamp), link_);
}

// Triggered by the sync, and clear of the picture in any mode.
VideoPulses TestCircuit::generator_pulses() const {
  const Mode& mode = link_.mode();
  const double sync_ns = mode.h.sync * mode.pixel_ns();
  const double porch_ns = mode.h.back * mode.pixel_ns();
  VideoPulses pulses;
  if (has_sync())
    pulses.clamp = {sync_ns + std::min(kGeneratorClampAfterSync.begin_ns, 0.1 * porch_ns),
                    sync_ns + std::min(kGeneratorClampAfterSync.end_ns, 0.9 * porch_ns)};
  const int blanked_pixels = mode.h.sync + mode.h.back / 2;
  pulses.line_blanking = {0, blanked_pixels * mode.pixel_ns()};
  pulses.field_blanking.end_ns =
      std::max(std::min(kGeneratorFieldBlankingNs, mode.v.first_active() * mode.line_ns()) -
                   link_.line().since_vsync_ns,
               0.0);
  return pulses;
}

}  // namespace flyback
