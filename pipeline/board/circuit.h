// The three chips on their bus, with the wiring that any circuit of them has.
// Board completes it as a monitor, and TestCircuit as the datasheets' test circuits.
#pragma once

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
  kLev,
  kFeedbackRed,
  kFeedbackGreen,
  kFeedbackBlue,
  kFblk,
  kOsdRed,
  kOsdGreen,
  kOsdBlue,
  kXsel
};

// In the order of the enumerators.
std::vector<std::string> pin_names();
constexpr bool is_logic(Pin pin) { return pin >= Pin::kFblk; }
// These take microamps drawn from the pin; the rest take volts.
constexpr bool is_current(Pin pin) { return pin == Pin::kHsmod || pin == Pin::kVsmod; }

// A field as the tube scans it, which without sync is not as it was sent.
struct ScannedField {
  const FieldPlan& plan;
  const Yoke& yoke;
};

class Circuit {
 public:
  virtual ~Circuit() = default;
  Circuit(const Circuit&) = delete;
  Circuit& operator=(const Circuit&) = delete;

  // Plans the link's present line. `limiter_v` is what the limiter puts on LIM.
  virtual void step(double limiter_v, LinePlan& line) = 0;
  // The link has jumped ahead, by whole fields in which nothing would change.
  virtual void skip(std::int64_t /*fields*/) {}
  void warm_up() { power_.warm_up(); }

  // Valid until the next call.
  virtual ScannedField as_scanned(const FieldPlan& sent) { return {sent, *yoke_}; }
  [[nodiscard]] virtual SupplySettings anode_supply() const = 0;

  // With the controls as they are now, for the present mode.
  [[nodiscard]] const Settings& settings() const { return settings_; }
  // What to store: the same, but with each adjusted mode's geometry under its name.
  [[nodiscard]] virtual Settings settings_to_save() const { return settings_; }
  [[nodiscard]] virtual const AutoSizing* last_auto_sizing() const { return nullptr; }
  // The link must have been told first.
  virtual void configure(const Settings& settings);
  I2cResult transfer(const I2cTransfer& transfer, std::vector<std::string>* commentary);
  virtual void press(Button /*button*/) { ++disturbances_; }
  void hold(Pin pin, std::optional<double> value);

  [[nodiscard]] const PowerSupply& power() const { return power_; }
  // Null where there is no character generator, or no menu.
  [[nodiscard]] virtual const Osd* osd() const { return nullptr; }
  [[nodiscard]] virtual const Menu* open_menu() const { return nullptr; }
  [[nodiscard]] virtual bool has_powered_up() const { return true; }
  // Counts everything that was done to the chips or the signal.
  [[nodiscard]] std::int64_t disturbances() const { return disturbances_; }

 protected:
  // `link` must outlive it.
  Circuit(Settings settings, Link& link, std::uint64_t seed);

  // Fits the inputs and the yoke to the link's mode. A circuit adds its oscillators.
  virtual void set_up_for_mode();
  virtual void apply_supplies();

  // A line takes these steps, in this order.
  void begin_line(LinePlan& line);
  [[nodiscard]] Tda4856::Inputs deflection_inputs(const LinePlan& line) const;
  void step_deflection(const Tda4856::Inputs& inputs, LinePlan& line);
  // `delay_share` is of the picture against the factory's flyback.
  void place_flyback(double delay_share, LinePlan& line) const;
  struct PreampWiring {
    VideoPulses pulses;
    bool vertical_blanking_begins = false;
    bool has_output_clamp = false;
    double limiter_v = 0;
  };
  void step_preamplifier(const PreampWiring& wiring, LinePlan& line);
  [[nodiscard]] Tda4821p::Inputs autosize_inputs(const LinePlan& line, Interval clamp) const;

  [[nodiscard]] const std::optional<double>& held(Pin pin) const {
    return held_[static_cast<int>(pin)];
  }
  [[nodiscard]] double level(Pin pin, double otherwise) const {
    return held(pin).value_or(otherwise);
  }
  [[nodiscard]] double preamp_supply_v() const {
    return level(Pin::kVcc, preamp_->traits().supply_v * power_.rails());
  }
  [[nodiscard]] double deflection_supply_v() const {
    return level(Pin::kDeflectionVcc, Tda4856::kSupplyV * power_.rails());
  }
  [[nodiscard]] SyncKind sync_kind() const { return link_.line().wire.sync; }
  [[nodiscard]] bool has_sync() const { return sync_kind() != SyncKind::kNone; }
  [[nodiscard]] ModePreset preset_for(const Mode& mode) const {
    return factory_preset(mode, sync_kind(), settings_.deflection);
  }

  Settings settings_;
  Link& link_;
  PowerSupply power_;
  std::unique_ptr<Preamplifier> preamp_;
  Tda4856 deflection_;
  Tda4821p autosize_;
  std::optional<Yoke> yoke_;
  Alignment alignment_;
  std::int64_t disturbances_ = 0;

 private:
  void fit_preamplifier();

  std::optional<tda4856::VideoSlicer> green_slicer_;
  I2cBus bus_;
  PreampCircuit preamp_circuit_;
  bool preamp_is_new_ = true;
  std::array<std::optional<double>, static_cast<int>(Pin::kXsel) + 1> held_;
  HeldLogic held_logic_;
};

}  // namespace flyback
