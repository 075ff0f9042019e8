#include "pipeline/chips/i2c_bus.h"

#include <fmt/format.h>

#include <algorithm>

namespace flyback {
namespace {

// Sends one message's bytes after its address. Returns how many were acknowledged or read.
std::size_t exchange(I2cDevice& device, const I2cMessage& message, I2cResult& result,
                     std::vector<std::string>* commentary) {
  for (std::size_t i = 0; i < message.bytes.size(); ++i) {
    if (!message.read && i == 0) {
      device.point_at(message.bytes[0]);
      continue;
    }
    const std::uint8_t subaddress = device.subaddress();
    const std::uint8_t value =
        message.read ? result.bytes_read.emplace_back(device.read()) : message.bytes[i];
    const bool taken = message.read || device.write(value);
    if (commentary != nullptr) {
      commentary->push_back(fmt::format("{} {:02X}h {} {:02X}h: {}{}", device.part_number(),
                                        subaddress, message.read ? "->" : "<-", value,
                                        device.describe(subaddress, value),
                                        taken ? "" : " (refused)"));
    }
    if (!taken) return i;
  }
  return message.bytes.size();
}

}  // namespace

void I2cBus::attach(I2cDevice& device) { devices_.push_back(&device); }

void I2cBus::detach(const I2cDevice& device) { std::erase(devices_, &device); }

I2cResult I2cBus::transfer(const I2cTransfer& messages, std::vector<std::string>* commentary) {
  I2cResult result;
  int sent = 0;
  for (const I2cMessage& message : messages) {
    const auto found = std::find_if(devices_.begin(), devices_.end(), [&](const I2cDevice* device) {
      return device->address() == message.address;
    });
    if (found == devices_.end() || !(*found)->answers(message.read)) {
      if (commentary != nullptr) {
        commentary->push_back(found == devices_.end()
                                  ? fmt::format("no chip at 0x{:02x}", message.address)
                                  : fmt::format("{} refuses its address", (*found)->part_number()));
      }
      result.refused_byte = sent;
      break;
    }
    const std::size_t taken = exchange(**found, message, result, commentary);
    (*found)->end_message();
    sent += 1 + static_cast<int>(taken);
    if (taken < message.bytes.size()) {
      result.refused_byte = sent;
      break;
    }
  }
  return result;
}

}  // namespace flyback
