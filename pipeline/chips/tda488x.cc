#include "pipeline/chips/tda488x.h"

#include <fmt/format.h>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr double kResetBelowV = 3.5;
constexpr double kResetEndsAboveV = 5;  // The sheets say only "7 V at most".

}  // namespace

void Tda488x::point_at(std::uint8_t subaddress) {
  subaddress_ = subaddress;
  if (WriteBuffer::register_of(subaddress) == kControl) power_dipped_ = false;
}

bool Tda488x::write(std::uint8_t value) {
  if (power_dipped_) return false;
  // Unused subaddresses are acknowledged, and nothing else happens.
  if (WriteBuffer::register_of(subaddress_) >= variant_.register_count) return true;
  if (WriteBuffer::selected_by(subaddress_)) {
    buffer_.store(subaddress_, value);
  } else {
    store(subaddress_, value);
    subaddress_ = static_cast<std::uint8_t>((subaddress_ + 1) % variant_.register_count);
  }
  return true;
}

void Tda488x::set_supply(double volts) {
  if (volts < kResetBelowV && !in_reset_) {
    in_reset_ = true;
    power_dipped_ = variant_.remembers_power_dip && has_been_powered_;
    reset();
  } else if (volts > kResetEndsAboveV) {
    in_reset_ = false;
    has_been_powered_ = true;
  }
}

void Tda488x::vertical_blanking() {
  if (const auto write = buffer_.take()) store(write->subaddress, write->value);
}

void Tda488x::reset() {
  buffer_ = {};
  registers_ = {};
  store(kControl, kFpol);
}

void Tda488x::store(int index, std::uint8_t value) {
  registers_[index] = value;
  levels_ = variant_.decode(registers_);
}

std::string Tda488x::describe(std::uint8_t subaddress, std::uint8_t value) const {
  const int index = WriteBuffer::register_of(subaddress);
  if (index >= variant_.register_count) return "not used";
  Registers registers = registers_;
  registers[index] = value;
  registers[kControl] = static_cast<std::uint8_t>(registers[kControl] & ~kDisv);
  const PreampLevels levels = variant_.decode(registers);

  std::string text;
  if (index == kControl) {
    text =
        fmt::format("control, {} FPOL={:d} DISV={:d} DISO={:d}", variant_.describe_control(value),
                    (value & kFpol) != 0, (value & kDisv) != 0, (value & kDiso) != 0);
  } else if (index == kBrightness) {
    text = fmt::format("brightness, {:+.3f} V at full gain, black-level DAC 1 at {:.3f} V",
                       levels.brightness_v, levels.black_dac_v[0]);
  } else if (index == kContrast) {
    text = fmt::format("contrast, {:+.1f} dB, {:.3f} V for 0.7 V at full gain",
                       to_db(0.7 * levels.contrast / traits().full_swing_v), 0.7 * levels.contrast);
  } else if (index == kOsdContrast) {
    text = fmt::format("OSD contrast, {:.3f} V at full gain", levels.osd_v);
  } else if (index < kBlackLevel1) {
    text =
        fmt::format("gain {}, {:+.2f} dB", index - kGain1 + 1, to_db(levels.gain[index - kGain1]));
  } else if (index < kBlackLevel1 + 3) {
    text = fmt::format("black level reference {}, {:.3f} V", index - kBlackLevel1 + 1,
                       levels.black_dac_v[index - kBlackLevel1]);
  } else if (index == kBlackLevel1 + 3) {
    text = fmt::format("black level for AC coupling, {:.2f} V", levels.blanking_v);
  } else {
    text = fmt::format("pedestal depth, {:.3f} V", levels.pedestal_v);
  }
  return WriteBuffer::selected_by(subaddress) ? text + ", buffered" : text;
}

}  // namespace flyback
