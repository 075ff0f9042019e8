// The monitor's main board: the chips and their wiring, one step a line.
//
//   link --sync--+--> TDA4856 --CLBL, flyback--> preamplifier <--LIM-- limiter
//        |       |       |  +--HUNLOCK--> firmware --OSD--^
//        +-video-+--> TDA4821P <--flyback      | I2C, to all three
#pragma once

#include <functional>

#include "pipeline/board/circuit.h"

namespace flyback {

// Sees each of the firmware's transfers, with the lines since power-on.
using BusObserver = std::function<void(std::int64_t line, const I2cTransfer&, const I2cResult&)>;

class Board final : public Circuit {
 public:
  Board(Settings settings, Link& link, std::uint64_t seed, BusObserver observer);

  void step(double limiter_v, LinePlan& line) override;
  void skip(std::int64_t fields) override;

  ScannedField as_scanned(const FieldPlan& sent) override;
  [[nodiscard]] SupplySettings anode_supply() const override { return settings_.supply; }

  [[nodiscard]] Settings settings_to_save() const override;
  [[nodiscard]] const AutoSizing* last_auto_sizing() const override {
    return firmware_.last_auto_sizing();
  }
  void configure(const Settings& settings) override;
  void press(Button button) override;

  [[nodiscard]] const Osd* osd() const override { return &firmware_.osd(); }
  [[nodiscard]] const Menu* open_menu() const override {
    return firmware_.menu().is_open() ? &firmware_.menu() : nullptr;
  }
  [[nodiscard]] bool has_powered_up() const override {
    return firmware_.is_settled() && deflection_.height_is_steady();
  }

 private:
  void set_up_for_mode() override;
  void apply_supplies() override;
  I2cResult firmware_transfer(const I2cTransfer& messages);
  void step_scan(LinePlan& line);
  void step_video(double limiter_v, LinePlan& line);
  void step_autosize_chip(const LinePlan& line);
  void step_power(LinePlan& line);
  void step_firmware(const LinePlan& line);

  BusObserver observer_;
  std::int64_t lines_since_power_on_;
  FirmwarePins firmware_pins_;
  Firmware firmware_;
  int degauss_requests_seen_ = 0;

  // The raster of the two oscillators left to themselves.
  Mode free_mode_;
  std::optional<Yoke> free_yoke_;
  FieldPlan free_field_;
};

}  // namespace flyback
