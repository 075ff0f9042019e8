// The chips and their wiring, one step a line.
//
//   card --sync--+--> TDA4856 --CLBL, flyback--> preamplifier <--LIM-- limiter
//        |       |       |  +--HUNLOCK--> firmware --OSD--^
//        +-video-+--> TDA4821P <--flyback      | I2C, to all three
#pragma once

#include <functional>
#include <memory>

#include "pipeline/board/power_supply.h"
#include "pipeline/board/yoke.h"
#include "pipeline/chips/preamp_circuit.h"
#include "pipeline/firmware/firmware.h"

namespace flyback {

enum class Pin {
  kLim,
  kXray,
  kVcc,
  kDeflectionVcc,
  kHsmod,
  kVsmod,
  kFblk,
  kOsdRed,
  kOsdGreen,
  kOsdBlue
};

// In the order of the enumerators.
std::vector<std::string> pin_names();
constexpr bool is_logic(Pin pin) { return pin >= Pin::kFblk; }
// These take microamps drawn from the pin; the rest take volts.
constexpr bool is_current(Pin pin) { return pin == Pin::kHsmod || pin == Pin::kVsmod; }

// Sees each of the firmware's transfers, with the lines since power-on.
using BusObserver = std::function<void(std::int64_t line, const I2cTransfer&, const I2cResult&)>;

struct BoardOptions {
  // The chips in their datasheets' test circuits: no firmware, and pulses from a generator.
  bool bare = false;
  std::uint64_t seed = 0;
  BusObserver observer{};
};

class Board {
 public:
  Board(Settings settings, const Mode& mode, BoardOptions options);
  Board(const Board&) = delete;
  Board& operator=(const Board&) = delete;

  // Plans the card's next line, and moves on. `limiter_v` is what the limiter puts on LIM.
  void step(double limiter_v, LinePlan& line);
  // The field that a free-running raster draws, with the chips as they are in `like`.
  void plan_free_running_field(const LinePlan& like, FieldPlan& field) const;
  // Jumps ahead by whole fields in which nothing would change.
  void skip(std::int64_t fields);
  void warm_up() { power_.warm_up(); }

  // With the controls as they are now, for the present mode.
  [[nodiscard]] const Settings& settings() const { return settings_; }
  void configure(const Settings& settings);
  I2cResult transfer(const I2cTransfer& transfer, std::vector<std::string>* commentary);
  void press(Button button);
  void hold(Pin pin, std::optional<double> value);

  [[nodiscard]] GraphicsCard& card() { return card_; }
  [[nodiscard]] const GraphicsCard& card() const { return card_; }
  [[nodiscard]] const Yoke& yoke(bool free_running) const {
    return free_running ? *free_yoke_ : *yoke_;
  }
  [[nodiscard]] bool is_bare() const { return !firmware_; }
  [[nodiscard]] const Firmware* firmware() const { return firmware_ ? &*firmware_ : nullptr; }
  [[nodiscard]] const Osd* osd() const { return firmware_ ? &firmware_->osd() : nullptr; }
  [[nodiscard]] const PowerSupply& power() const { return power_; }
  // Counts everything that was done to the chips or the signal.
  [[nodiscard]] std::int64_t disturbances() const { return disturbances_; }

 private:
  void fit_preamplifier();
  void set_up_for_mode();
  void apply_supplies();
  void step_deflection(LinePlan& line);
  void step_preamplifier(double limiter_v, LinePlan& line);
  void step_autosize_chip(const LinePlan& line);
  void step_firmware(const LinePlan& line);
  [[nodiscard]] VideoPulses generator_pulses() const;
  [[nodiscard]] double level(Pin pin, double otherwise) const {
    return held_[static_cast<int>(pin)].value_or(otherwise);
  }
  [[nodiscard]] double preamp_supply_v() const {
    return level(Pin::kVcc, preamp_->traits().supply_v * power_.rails());
  }
  [[nodiscard]] double deflection_supply_v() const {
    return level(Pin::kDeflectionVcc, Tda4856::kSupplyV * power_.rails());
  }
  [[nodiscard]] bool has_sync() const { return settings_.signal.sync != SyncKind::kNone; }

  Settings settings_;
  BoardOptions options_;
  GraphicsCard card_;
  PowerSupply power_;

  I2cBus bus_;
  std::unique_ptr<Preamplifier> preamp_;
  PreampCircuit preamp_circuit_;
  bool preamp_is_new_ = true;
  Tda4856 deflection_;
  Tda4821p autosize_;
  std::optional<Yoke> yoke_;
  Mode free_mode_;
  std::optional<Yoke> free_yoke_;

  Alignment alignment_;
  FirmwarePins firmware_pins_;
  std::optional<Firmware> firmware_;
  int degauss_requests_seen_ = 0;

  std::array<std::optional<double>, static_cast<int>(Pin::kOsdBlue) + 1> held_;
  HeldLogic held_logic_;
  std::int64_t lines_;
  std::int64_t disturbances_ = 0;
};

}  // namespace flyback
