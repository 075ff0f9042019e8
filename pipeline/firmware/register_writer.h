#pragma once

#include <array>
#include <functional>
#include <span>

#include "pipeline/base/numbers.h"
#include "pipeline/chips/i2c_bus.h"

namespace flyback {

// The firmware's only way to the chips.
using BusPort = std::function<I2cResult(const I2cTransfer&)>;

struct RegisterValue {
  int subaddress = 0;
  int value = 0;
};

// Remembers what one chip was last sent, and sends only what differs, so that anyone else's write
// stays in force until the firmware has a reason to touch that register.
class RegisterWriter {
 public:
  explicit RegisterWriter(std::uint8_t address) : address_(address) {}

  void want(std::vector<RegisterValue> values) { wanted_ = std::move(values); }
  // After a reset of the chip.
  void forget() { sent_ = {}; }

  void write_direct(const BusPort& bus) {
    for (const RegisterValue& wanted : wanted_) {
      if (differs(wanted) && !write(bus, wanted, 0)) return;
    }
  }

  // A chip buffers one byte. The rest must wait for write_direct() during vertical blanking.
  void write_one_buffered(const BusPort& bus) {
    for (const RegisterValue& wanted : wanted_) {
      if (!differs(wanted)) continue;
      write(bus, wanted, 0x80);
      return;
    }
  }

 private:
  [[nodiscard]] bool differs(RegisterValue wanted) const {
    return sent_.at(wanted.subaddress) != wanted.value;
  }

  bool write(const BusPort& bus, RegisterValue wanted, int mode_bit) {
    const std::vector<std::uint8_t> bytes = {
        static_cast<std::uint8_t>(wanted.subaddress | mode_bit),
        static_cast<std::uint8_t>(wanted.value)};
    if (bus({{address_, false, bytes}}).refused_byte) return false;
    sent_.at(wanted.subaddress) = wanted.value;
    return true;
  }

  std::uint8_t address_;
  std::vector<RegisterValue> wanted_;
  std::array<std::optional<int>, 16> sent_{};
};

// The register code for a control: 0 and 100 are the register's ends, and 50 the factory's code.
inline int code_for(double control, double factory_code, int top_code) {
  return round_to_int(
      along(control, {0, 0}, {50, factory_code}, {100, static_cast<double>(top_code)}));
}

}  // namespace flyback
