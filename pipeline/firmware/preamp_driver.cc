#include "pipeline/firmware/preamp_driver.h"

#include "pipeline/chips/tda4886.h"
#include "pipeline/chips/tda4887.h"
#include "pipeline/chips/tda9206.h"

namespace flyback {
namespace {

int linear_code(double control, int top_code) { return round_to_int(control / 100 * top_code); }

Rgb<int> gain_codes(PreampChip chip, const Alignment& alignment, const Controls& controls) {
  const Triple user = {controls.red, controls.green, controls.blue};
  Rgb<int> codes{};
  for (int c = 0; c < 3; ++c) {
    const auto preset = [&](int i) {
      return Point{Alignment::kTemperaturesK[i], static_cast<double>(alignment.gain[i][c])};
    };
    codes[c] = code_for(user[c], along(controls.temperature_k, preset(0), preset(1), preset(2)),
                        highest_gain_code(chip));
  }
  return codes;
}

// Both run AC-coupled with the deepest pedestal, which the restorer needs (TDA4887PS, 12.4.2).
std::vector<RegisterValue> philips_registers(PreampChip chip, const Alignment& alignment,
                                             const Controls& controls, PreampMode mode) {
  const bool tda4886 = chip == PreampChip::kTda4886;
  const int top = highest_gain_code(chip);
  const int control = Tda488x::kFpol | (mode.video ? 0 : Tda488x::kDisv) |
                      (mode.osd ? 0 : Tda488x::kDiso) | (tda4886 ? Tda4886::kPedst : 0);
  std::vector<RegisterValue> values = {{Tda488x::kControl, control}};
  const Rgb<int> gains = gain_codes(chip, alignment, controls);
  for (int c = 0; c < 3; ++c) values.push_back({Tda488x::kGain1 + c, gains[c]});
  for (int c = 0; c < 3; ++c) values.push_back({Tda488x::kBlackLevel1 + c, alignment.black[c]});
  if (!tda4886) values.insert(values.end(), {{Tda4887::kAcBlackLevel, 1}, {Tda4887::kPedestal, 3}});
  values.insert(values.end(),
                {{Tda488x::kContrast, linear_code(controls.contrast, top)},
                 {Tda488x::kBrightness, code_for(controls.brightness, tda4886 ? 0x10 : 0x40, top)},
                 {Tda488x::kOsdContrast, code_for(controls.osd_contrast, tda4886 ? 14 : 10, 15)}});
  return values;
}

std::vector<RegisterValue> tda9206_registers(const Alignment& alignment, const Controls& controls,
                                             PreampMode mode) {
  int clamp_width = 2;
  while (clamp_width > 0 && Tda9206::kClampWidthsNs[clamp_width] > mode.back_porch_ns)
    --clamp_width;
  std::vector<RegisterValue> values = {
      {Tda9206::kMiscellaneous, Tda9206::kSemiTransparent | clamp_width << 1}};
  const Rgb<int> gains = gain_codes(PreampChip::kTda9206, alignment, controls);
  for (int c = 0; c < 3; ++c) values.push_back({Tda9206::kDrive1 + c, gains[c]});

  // Brightness only adds. Below the middle, the DC level steps down and brightness fills the gaps.
  constexpr double kCodesPerDcStep = 24;  // 0.165 V, at a typical drive.
  const double wanted = along(controls.brightness, {0, -2 * kCodesPerDcStep}, {50, 0}, {100, 0xff});
  const int dc_steps = std::max(ceil_to_int(-wanted / kCodesPerDcStep), 0);
  // The chip cannot switch its video off, except by its contrast.
  values.insert(values.end(),
                {{Tda9206::kDcLevel, 8 - dc_steps},
                 {Tda9206::kContrast, mode.video ? linear_code(controls.contrast, 0xff) : 0},
                 {Tda9206::kBrightness, round_to_int(wanted + dc_steps * kCodesPerDcStep)},
                 {Tda9206::kOsdContrast, std::max(code_for(controls.osd_contrast, 13, 15), 4)}});
  return values;
}

}  // namespace

std::uint8_t preamp_address(PreampChip chip) {
  return chip == PreampChip::kTda9206 ? Tda9206::kAddress : Tda488x::kAddress;
}

int highest_gain_code(PreampChip chip) { return chip == PreampChip::kTda4886 ? 0x3f : 0xff; }

std::vector<RegisterValue> preamp_registers(PreampChip chip, const Alignment& alignment,
                                            const Controls& controls, PreampMode mode) {
  return chip == PreampChip::kTda9206 ? tda9206_registers(alignment, controls, mode)
                                      : philips_registers(chip, alignment, controls, mode);
}

}  // namespace flyback
