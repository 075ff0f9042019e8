// The I2C protocol lives here, once. A chip sees only selections, subaddresses and data.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace flyback {

// One START and what follows it.
struct I2cMessage {
  std::uint8_t address = 0;  // 7 bits.
  bool read = false;
  std::vector<std::uint8_t> bytes;  // For a read, only their number counts.

  static I2cMessage writing(std::uint8_t address, std::vector<std::uint8_t> bytes) {
    return {.address = address, .bytes = std::move(bytes)};
  }
  static I2cMessage reading(std::uint8_t address, std::size_t count) {
    return {.address = address, .read = true, .bytes = std::vector<std::uint8_t>(count)};
  }
};

// Messages joined by repeated STARTs, then a STOP.
using I2cTransfer = std::vector<I2cMessage>;

struct I2cResult {
  std::optional<int> refused_byte;  // Counted through the transfer, addresses included.
  std::vector<std::uint8_t> bytes_read;
};

// All five chips take a subaddress as the first byte of a write.
class I2cDevice {
 public:
  virtual ~I2cDevice() = default;

  [[nodiscard]] virtual std::string_view part_number() const = 0;
  [[nodiscard]] virtual std::uint8_t address() const = 0;
  // Whether it acknowledges its address now.
  [[nodiscard]] virtual bool answers(bool read) const = 0;
  virtual void point_at(std::uint8_t subaddress) = 0;
  // Returns the acknowledge.
  virtual bool write(std::uint8_t value) = 0;
  virtual std::uint8_t read() { return 0xff; }
  // A STOP or a repeated START.
  virtual void end_message() {}
  // What this value means in this register, in the datasheet's names and units.
  [[nodiscard]] virtual std::string describe(std::uint8_t subaddress, std::uint8_t value) const = 0;
  [[nodiscard]] virtual std::uint8_t subaddress() const = 0;
};

class I2cBus {
 public:
  // The device must outlive its place on the bus.
  void attach(I2cDevice& device);
  void detach(const I2cDevice& device);

  // Ends at the first refusal. `commentary`, if given, gets a line for each data byte.
  I2cResult transfer(const I2cTransfer& messages, std::vector<std::string>* commentary = nullptr);

 private:
  std::vector<I2cDevice*> devices_;
};

// The Philips chips' buffered mode: one byte, held until vertical blanking.
class WriteBuffer {
 public:
  struct Write {
    int subaddress = 0;
    std::uint8_t value = 0;
  };

  static constexpr bool selected_by(std::uint8_t subaddress) { return subaddress >= 0x80; }
  static constexpr int register_of(std::uint8_t subaddress) { return subaddress & 0x7f; }

  void store(std::uint8_t subaddress, std::uint8_t value) {
    held_ = {register_of(subaddress), value};
  }
  void end_message() { waiting_ = held_.has_value(); }
  // While it waits, the chip refuses its address.
  [[nodiscard]] bool waiting() const { return waiting_; }
  std::optional<Write> take() {
    const std::optional<Write> write = held_;
    *this = {};
    return write;
  }

 private:
  std::optional<Write> held_;
  bool waiting_ = false;
};

// `width` bits of a register, from bit `first` up.
constexpr int bits(std::uint8_t value, int first, int width) {
  return value >> first & ((1 << width) - 1);
}
constexpr bool bit(std::uint8_t value, int place) { return bits(value, place, 1) != 0; }

}  // namespace flyback
