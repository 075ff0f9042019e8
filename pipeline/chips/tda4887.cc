#include "pipeline/chips/tda4887.h"

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr double kMaximumColourSignalV = 4.6;  // For 0.7 V in.

// Chapter 10, typical values.
constexpr PreampTraits kTda4887Traits = {
    .supply_v = 8,
    .switch_off_below_v = 7,
    .lowest_output_v = 0.05,
    .headroom_v = 1.5,
    .coupling_nf = 10,
    .clamp_ua = 420,
    .input_leakage_ua = 0.2,
    .below_black_gain = 0.006 * 0.7 / 0.3,                 // 0.6% for 0.3 V of sync.
    .droop_v_per_us = 0.001 * kMaximumColourSignalV / 15,  // 0.1% in a line at 60 kHz.
    .limiter_start_v = 4.4,
    .limiter_floor = 0.01,  // -40 dB.
    .blanking_on_ns = 270,
    .blanking_off_ns = 115,
    .full_swing_v = kMaximumColourSignalV,
    .rated_mhz = 160,
    // Fitted to rises of 2.7 ns at 2.8 V and 3.2 ns at 4.5 V, and falls of 3.6 ns at both.
    .edges = {.rising = {0.98, 2.49}, .falling = {1.88, 27}, .peaking = 0.09},
};

PreampLevels decode_tda4887(const Tda488x::Registers& r) {
  const int control = r[Tda4887::kControl];
  const bool bri = (control & Tda4887::kBri) != 0;
  const double contrast = along(r[Tda4887::kContrast], {0, from_db(-45)}, {0xff, 1});  // Fig. 8
  const double osd =
      along(bits(r[Tda4887::kOsdContrast], 0, 4), {0, 0.24}, {0x0f, 0.96});  // Fig. 9
  const double brightness =
      along(r[Tda4887::kBrightness], {0, -0.10}, {0x40, 0}, {0xff, 0.33});          // Fig. 10
  const double dac_shift_v = along(r[Tda4887::kBrightness], {0, 0}, {0xff, -1.4});  // Figs 12, 14

  PreampLevels levels;
  levels.contrast = (control & Tda4887::kDisv) != 0 ? 0 : contrast * kMaximumColourSignalV / 0.7;
  levels.osd_v = osd * kMaximumColourSignalV;
  levels.osd_enabled = (control & Tda4887::kDiso) == 0;
  levels.brightness_v = bri ? 0 : brightness * kMaximumColourSignalV;
  for (int c = 0; c < 3; ++c) {
    levels.gain[c] = along(r[Tda4887::kGain1 + c], {0, from_db(-13.5)}, {0xff, 1});  // Fig. 11
    levels.black_dac_v[c] =
        along(r[Tda4887::kBlackLevel1 + c], {0, 5.75}, {0xff, 3.95}) + (bri ? dac_shift_v : 0);
  }
  levels.pedestal_v = 0.045 * bits(r[Tda4887::kPedestal], 0, 2) * kMaximumColourSignalV;
  levels.output_clamp =
      (control & Tda4887::kFpol) != 0 ? OutputClamp::kInternal : OutputClamp::kCathodeFeedback;
  // The sheet gives the droop for FPOL = 0 only.
  levels.droops_in_a_line = levels.output_clamp == OutputClamp::kCathodeFeedback;
  levels.blanking_v =
      along(bits(r[Tda4887::kAcBlackLevel], 0, 3), {0, 0.53}, {7, 1.89});  // Fig. 13
  return levels;
}

std::string describe_tda4887_control(std::uint8_t value) {
  return (value & Tda4887::kBri) != 0 ? "BRI=1" : "BRI=0";
}

}  // namespace

Tda4887::Tda4887()
    : Tda488x({.register_count = 12,
               .remembers_power_dip = true,
               .decode = decode_tda4887,
               .describe_control = describe_tda4887_control}) {}

const PreampTraits& Tda4887::traits() const { return kTda4887Traits; }

}  // namespace flyback
