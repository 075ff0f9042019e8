#include "pipeline/chips/tda9206.h"

#include <fmt/format.h>

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr double kBusResetBelowV = 3.5;  // Not in the sheet: as the Philips chips.

constexpr PreampTraits kTda9206Traits = {
    .supply_v = 12,
    .switch_off_below_v = kBusResetBelowV,
    .lowest_output_v = 0.5,
    .headroom_v = 4,
    .coupling_nf = 100,
    .clamp_ua = 3000,         // Not in the sheet: settles its 100 nF about as fast as the others.
    .input_leakage_ua = 0.2,  // Not in the sheet.
    .full_swing_v = 4,
    .rated_mhz = 130,
    // Fitted to edges of 2.8 ns at 2 V and 3.8 ns at 4 V, and to 130 and 100 MHz at those swings.
    .edges = {.rising = {0.94, 1.46}, .falling = {0.94, 1.46}, .peaking = 0.09, .swing_v = 5.6},
};

bool is_register(std::uint8_t subaddress) {
  return subaddress >= Tda9206::kContrast && subaddress <= Tda9206::kMiscellaneous;
}

PreampLevels decode(const Tda9206::Registers& r) {
  const std::uint8_t miscellaneous = r[Tda9206::kMiscellaneous];
  PreampLevels levels;
  levels.contrast = along(r[Tda9206::kContrast], {0, 0}, {0xff, 4 / 0.5});
  levels.brightness_v = along(r[Tda9206::kBrightness], {0, 0}, {0xff, 2.56});
  for (int c = 0; c < 3; ++c) levels.gain[c] = r[Tda9206::kDrive1 + c] / 255.0;
  levels.blanking_v = along(std::max(bits(r[Tda9206::kDcLevel], 0, 4), 3), {3, 0.52}, {0x0f, 2.5});
  levels.pedestal_v = 0.4;  // Fig. 3: black is this far above the "infra-black" of blanking.
  levels.osd_v = 0.312 * bits(r[Tda9206::kOsdContrast], 0, 4);
  levels.clamp_generator = {bit(miscellaneous, 0),
                            Tda9206::kClampWidthsNs[bits(miscellaneous, 1, 2)]};
  levels.always_blanked = bits(miscellaneous, 3, 3) == 0b111;
  levels.semi_transparent = (miscellaneous & Tda9206::kSemiTransparent) != 0;
  return levels;
}

}  // namespace

bool Tda9206::write(std::uint8_t value) {
  if (is_register(subaddress_)) {
    registers_[subaddress_] = value;
    levels_ = decode(registers_);
  }
  return true;
}

const PreampTraits& Tda9206::traits() const { return kTda9206Traits; }

void Tda9206::set_supply(double volts) {
  if (powered_ && volts < kBusResetBelowV) reset();
  powered_ = volts >= kBusResetBelowV;
}

void Tda9206::reset() {
  registers_ = {0, 0xb4, 0xb4, 0xb4, 0xb4, 0xb4, 0x08, 0x08, 0x04};
  levels_ = decode(registers_);
}

std::string Tda9206::describe(std::uint8_t subaddress, std::uint8_t value) const {
  if (!is_register(subaddress)) return "not used";
  Registers registers = registers_;
  registers[subaddress] = value;
  const PreampLevels levels = decode(registers);
  switch (subaddress) {
    case kContrast:
      return fmt::format("contrast, {:.3f} V for 0.7 V at full drive", 0.7 * levels.contrast);
    case kBrightness:
      return fmt::format("brightness, {:.3f} V at full drive", levels.brightness_v);
    case kDcLevel:
      return fmt::format("output DC level, {:.2f} V", levels.blanking_v);
    case kOsdContrast:
      return fmt::format("OSD contrast, {:.3f} V at full drive", levels.osd_v);
    case kMiscellaneous:
      return fmt::format(
          "clamp pulse of {} ns from {}, soft blanking {}, semi-transparency {}",
          levels.clamp_generator->width_ns, levels.clamp_generator->from_blanking ? "BLK" : "HSYNC",
          levels.always_blanked ? "on" : "off", levels.semi_transparent ? "on" : "off");
    default:
      return fmt::format("drive {}, {:.1f}%", subaddress - kDrive1 + 1,
                         100 * levels.gain[subaddress - kDrive1]);
  }
}

}  // namespace flyback
