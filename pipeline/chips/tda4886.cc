#include "pipeline/chips/tda4886.h"

#include <fmt/format.h>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr double kNominalColourSignalV = 2.8;  // For 0.7 V in.

// Chapter 10, typical values.
constexpr PreampTraits kTda4886Traits = {
    .supply_v = 8,
    .switch_off_below_v = 7,  // "7.2 V at most".
    .lowest_output_v = 0.05,
    .headroom_v = 1.5,
    .coupling_nf = 10,
    .clamp_ua = 135,
    .input_leakage_ua = 0.2,
    .below_black_gain = 0.008 * 0.7 / 0.3,                  // "2% at most", for 0.3 V of sync.
    .droop_v_per_us = 0.0025 * kNominalColourSignalV / 15,  // 0.25% in a line at 60 kHz.
    .limiter_start_v = 4.5,
    .limiter_floor = 0.0251,  // -32 dB.
    .blanking_on_ns = 270,
    .blanking_off_ns = 115,
    .full_swing_v = kNominalColourSignalV,
    .rated_mhz = 140,
    // Fitted to a rise of 3.2 ns and a fall of 4.0 ns at 2.8 V, and -1.2 dB at 160 MHz.
    .edges = {.rising = {0.50, 0.99}, .falling = {0.50, 0.72}, .peaking = 0.06},
};

PreampLevels decode_tda4886(const Tda488x::Registers& r) {
  const std::uint8_t control = r[Tda4886::kControl];
  const auto six_bits = [&r](int index) { return bits(r[index], 0, 6); };
  const double contrast = along(six_bits(Tda4886::kContrast), {0, from_db(-28)}, {0x26, 1},
                                {0x3f, from_db(4.2)});                                    // Fig. 8
  const double osd = along(bits(r[Tda4886::kOsdContrast], 0, 4), {0, 0.3}, {0x0f, 1.2});  // Fig. 9
  const double brightness =
      along(six_bits(Tda4886::kBrightness), {0, -0.1}, {0x10, 0}, {0x3f, 0.3});  // Fig. 10

  PreampLevels levels;
  levels.contrast = (control & Tda4886::kDisv) != 0 ? 0 : contrast * kNominalColourSignalV / 0.7;
  levels.osd_v = osd * kNominalColourSignalV;
  levels.osd_enabled = (control & Tda4886::kDiso) == 0;
  levels.brightness_v = brightness * kNominalColourSignalV;
  for (int c = 0; c < 3; ++c) {
    levels.gain[c] =
        along(six_bits(Tda4886::kGain1 + c), {0, from_db(-7.3)}, {0x3f, 1});  // Fig. 11
    levels.black_dac_v[c] =
        along(r[Tda4886::kBlackLevel1 + c], {0, 5.77}, {0xff, 4.05});  // Figs 12, 13
  }
  levels.pedestal_v = (control & Tda4886::kPedst) != 0 ? 0.16 * kNominalColourSignalV : 0;
  levels.output_clamp =
      (control & Tda4886::kFpol) != 0 ? OutputClamp::kInternal : OutputClamp::kCathodeFeedback;
  levels.blanking_v = along(bits(control, 4, 2), {0, 0.77}, {3, 1.49});
  return levels;
}

std::string describe_tda4886_control(std::uint8_t value) {
  return fmt::format("BLH={} ({:.2f} V) PEDST={}", bits(value, 4, 2),
                     decode_tda4886({value}).blanking_v, bits(value, 0, 1));
}

}  // namespace

Tda4886::Tda4886()
    : Tda488x({.register_count = 10,
               .remembers_power_dip = false,
               .decode = decode_tda4886,
               .describe_control = describe_tda4886_control}) {}

const PreampTraits& Tda4886::traits() const { return kTda4886Traits; }

}  // namespace flyback
