// What the firmware learns from the TDA4821P.
#pragma once

#include "pipeline/chips/tda4821p.h"
#include "pipeline/firmware/register_writer.h"

namespace flyback {

// What tells one mode from another.
struct Signature {
  int line_clocks = 0;
  int field_lines = 0;
  bool hsync_negative = false;
  bool vsync_negative = false;

  // The counts may be one out, and an interlaced mode's fields differ by a line.
  [[nodiscard]] bool matches(const Signature& other) const {
    return std::abs(line_clocks - other.line_clocks) <= 1 &&
           std::abs(field_lines - other.field_lines) <= 1 &&
           hsync_negative == other.hsync_negative && vsync_negative == other.vsync_negative;
  }
};

struct SyncReading {
  static constexpr std::uint8_t kMultiplier = 6;  // 48 MHz, as the sheet recommends.
  static constexpr double kClockMhz = kMultiplier * Tda4821p::kPinClockMhz;

  Tda4821p::Counts counts{};
  Signature signature;

  static void set_clock(const BusPort& bus) {
    bus({I2cMessage::writing(Tda4821p::kAddress, {Tda4821p::kMclk, kMultiplier})});
  }

  static SyncReading read(const BusPort& bus) {
    const I2cMessage all_registers =
        I2cMessage::reading(Tda4821p::kAddress, Tda4821p::kPolarities + 1);
    const std::vector<std::uint8_t> bytes =
        bus({I2cMessage::writing(Tda4821p::kAddress, {0}), all_registers}).bytes_read;
    SyncReading reading;
    for (std::size_t i = 0; i < reading.counts.size(); ++i) {
      reading.counts[i] = (bytes.at(2 * i) << 8 | bytes.at(2 * i + 1)) >>
                          (16 - Tda4821p::bits_of(static_cast<int>(i)));
    }
    reading.signature = {reading.counts[Tda4821p::kHperiod], reading.counts[Tda4821p::kVperiod],
                         bit(bytes.back(), 1), bit(bytes.back(), 0)};
    return reading;
  }

  [[nodiscard]] double line_khz() const { return 1e3 * kClockMhz / (signature.line_clocks + 0.5); }
  [[nodiscard]] double field_hz() const {
    return 1e3 * line_khz() / std::max(signature.field_lines, 1);
  }
};

}  // namespace flyback
