// The golden suite can fail: a small fault in any one kernel is noticed.
#include <doctest/doctest.h>

#include "player/commands/commands.h"

namespace flyback {
namespace {

using kernels::KernelSet;

// Stands in for a kernel, and spoils its parameters on their way.
template <auto kKernel, auto kSpoil, typename Params, typename... Others>
auto spoiled(Params params, Others... others) {
  static const KernelSet kSound;
  std::remove_cvref_t<Params> changed = params;
  kSpoil(changed);
  return (kSound.*kKernel)(changed, others...);
}

int status_of(const std::string& only, const KernelSet& kernels) {
  CheckOptions options;
  options.suite = FLYBACK_GOLDEN_SUITE;
  options.only = only;
  options.kernels = kernels;
  return run_check(options);
}

enum class Numbers { kQuickest, kFloats };

template <auto kKernel, auto kSpoil>
bool is_noticed_by(const std::string& golden, Numbers numbers = Numbers::kQuickest) {
  KernelSet kernels;
  // It keeps the best target's kernels, but is given no work in fixed point.
  if (numbers == Numbers::kFloats) kernels.target = kernels::Target::reference();
  REQUIRE(status_of(golden, kernels) == 0);
  kernels.*kKernel = spoiled<kKernel, kSpoil>;
  return status_of(golden, kernels) == 1;
}

void more_volts(kernels::DacParams& p) { p.volts_per_code *= 1.02F; }
void more_gain(kernels::PreampParams& p) { p.gain *= 1.02F; }
void slower_rise(kernels::SlewParams& p) { p.lag.value().rising.c0 += 0.02F; }
void longer_lag(kernels::SlewCurve& lag) {
  for (kernels::Fixed& slope : lag.narrow.terms[1]) slope += 400;
}
void lower_ceiling(kernels::FixedFirParams& p) { p.highest_v = 3; }
void more_scale(kernels::Scaling& p) { p.scale *= 1.01F; }
void later_mean(kernels::FixedSlewParams& p) { p.mean_progress += 0.05F; }
void more_bias(kernels::FirParams& p) { p.bias *= 1.01F; }
void more_coupling(float& coupling) { coupling *= 10; }
void more_noise(kernels::NoiseParams& p) { p.rms_v *= 1.1F; }
void more_gamma(kernels::GunParams& p) { p.gamma += 0.05F; }
void redder_green(kernels::PhosphorParams& p) {
  p.light_per_ua[0][1] += 0.01F * p.light_per_ua[1][1];
}
void shifted_line(kernels::SweepParams& p) { p.centre += 0.05F; }
void sharper_beam(kernels::BeamParams& p) { p.inverse_width.on_axis *= 1.2F; }
void wider_spot(kernels::SpotParams& p) { p.spot *= 1.2F; }
void wider_least_spot(kernels::SpotParams& p) { p.least *= 1.2F; }
void shifted_spots(kernels::SpotRowParams& p) { p.position.on_axis += 0.02F; }
void fainter_mask(kernels::FaceParamsOf<kernels::Fixed>& p) { p.mask.peak *= 1.2F; }
void more_glow(kernels::FaceParams& p) { p.glass.glow_share *= 1.2F; }
void bluer_bezel(kernels::FaceParamsOf<kernels::Fixed>& p) { p.bezel.tint[2] *= 1.2F; }

TEST_CASE("a golden notices a fault in any kernel") {
  CHECK(is_noticed_by<&KernelSet::dac, more_volts>("clamp"));
  CHECK(is_noticed_by<&KernelSet::preamp, more_gain>("contrast", Numbers::kFloats));
  CHECK(is_noticed_by<&KernelSet::slew, slower_rise>("multisync-17 close", Numbers::kFloats));
  CHECK(is_noticed_by<&KernelSet::fixed_slew, later_mean>("edges tda4886"));
  CHECK(is_noticed_by<&KernelSet::fir, more_bias>("brightness", Numbers::kFloats));
  CHECK(is_noticed_by<&KernelSet::crosstalk, more_coupling>("crosstalk", Numbers::kFloats));
  CHECK(is_noticed_by<&KernelSet::fixed_preamp, more_gain>("contrast"));
  CHECK(is_noticed_by<&KernelSet::fixed_lag, longer_lag>("multisync-17 close"));
  CHECK(is_noticed_by<&KernelSet::fixed_fir, lower_ceiling>("brightness"));
  CHECK(is_noticed_by<&KernelSet::fixed_crosstalk, more_coupling>("crosstalk"));
  CHECK(is_noticed_by<&KernelSet::widen, more_scale>("edges tda4886", Numbers::kFloats));
  CHECK(is_noticed_by<&KernelSet::noise, more_noise>("cable and noise"));
  CHECK(is_noticed_by<&KernelSet::gun, more_gamma>("contrast", Numbers::kFloats));
  CHECK(is_noticed_by<&KernelSet::fixed_gun, more_gamma>("contrast"));
  CHECK(is_noticed_by<&KernelSet::phosphor, redder_green>("ideal"));
  CHECK(is_noticed_by<&KernelSet::sweep, shifted_line>("multisync-17 close"));
  CHECK(is_noticed_by<&KernelSet::beam, sharper_beam>("multisync-17 close"));
  CHECK(is_noticed_by<&KernelSet::spot, wider_spot>("studio-20 close"));
  CHECK(is_noticed_by<&KernelSet::spot_row, shifted_spots>("studio-20 close"));
  CHECK(is_noticed_by<&KernelSet::fixed_spot, wider_least_spot>("true profile"));
  CHECK(is_noticed_by<&KernelSet::fixed_spot_row, shifted_spots>("true profile"));
  CHECK(is_noticed_by<&KernelSet::fixed_face, fainter_mask>("geometry page"));
  CHECK(is_noticed_by<&KernelSet::face, more_glow>("multisync-17 close"));
  CHECK(is_noticed_by<&KernelSet::fixed_face, bluer_bezel>("menu"));
  CHECK(is_noticed_by<&KernelSet::fixed_sweep, shifted_line>("menu"));
  CHECK(is_noticed_by<&KernelSet::fixed_beam, sharper_beam>("menu"));
}

}  // namespace
}  // namespace flyback
