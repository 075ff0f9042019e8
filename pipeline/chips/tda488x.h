#pragma once

#include <array>

#include "pipeline/chips/preamplifier.h"

namespace flyback {

// The bus receiver and power-on reset of the TDA4886 and TDA4887PS (sections 7.9, 7.10 and 11).
class Tda488x : public Preamplifier {
 public:
  static constexpr std::uint8_t kAddress = 0x44;
  enum Register : std::uint8_t {
    kControl,
    kBrightness,
    kContrast,
    kOsdContrast,
    kGain1,
    kBlackLevel1 = 7
  };
  // Control register.
  static constexpr int kDiso = 1 << 1;
  static constexpr int kDisv = 1 << 2;
  static constexpr int kFpol = 1 << 3;

  using Registers = std::array<std::uint8_t, 12>;

  [[nodiscard]] std::uint8_t address() const final { return kAddress; }
  [[nodiscard]] bool answers(bool read) const final {
    return !read && !in_reset_ && !buffer_.waiting();
  }
  void point_at(std::uint8_t subaddress) final;
  bool write(std::uint8_t value) final;
  void end_message() final { buffer_.end_message(); }
  [[nodiscard]] std::uint8_t subaddress() const final { return subaddress_; }
  [[nodiscard]] std::string describe(std::uint8_t subaddress, std::uint8_t value) const final;

  [[nodiscard]] const PreampLevels& levels() const final { return levels_; }
  void set_supply(double volts) final;
  void vertical_blanking() final;

 protected:
  struct Variant {
    int register_count = 0;
    bool remembers_power_dip = false;
    PreampLevels (*decode)(const Registers& registers) = nullptr;
    std::string (*describe_control)(std::uint8_t value) = nullptr;
  };

  explicit Tda488x(Variant variant) : variant_(variant) { reset(); }

 private:
  void reset();
  void store(int index, std::uint8_t value);

  Variant variant_;
  Registers registers_{};
  PreampLevels levels_;
  WriteBuffer buffer_;
  std::uint8_t subaddress_ = 0;
  bool in_reset_ = false;
  bool has_been_powered_ = false;
  bool power_dipped_ = false;
};

}  // namespace flyback
