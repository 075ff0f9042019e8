// The monitor's microcontroller. It sees a few pins, and reaches the chips only over the bus.
//
//   supply good -> load the preamplifier, muted -> TDA4856 out of standby -> load its registers
//               -> 80 ms -> soft start -> recognise the mode -> lock -> video on
#pragma once

#include "pipeline/firmware/deflection_driver.h"
#include "pipeline/firmware/menu.h"
#include "pipeline/firmware/preamp_driver.h"

namespace flyback {

struct FirmwarePins {
  double time_s = 0;
  bool supplies_good = true;
  bool hunlock = true;
  bool in_picture = false;  // A write now would show as a tear.
  // Interrupts, as counts.
  int supply_dips = 0;
  int unlocks = 0;
  int sync_changes = 0;
};

class Firmware {
 public:
  // `pins` must outlive it. `preset` is for the mode that it last showed.
  Firmware(BusPort bus, const FirmwarePins& pins, const Settings& settings,
           const Alignment& alignment, const ModePreset& preset);

  // Adds a mode to the factory's presets.
  void learn(const ModePreset& preset);
  // For the raster on which it shows its messages.
  void learn_free_running(const ModePreset& preset) { free_running_ = preset; }
  // New controls for the present mode, and new limits.
  void configure(const Settings& settings, const Alignment& alignment);
  // Once a field, in vertical blanking.
  void tick();
  void press(Button button);

  [[nodiscard]] const Osd& osd() const { return osd_; }
  // Sync that is out of range is kept from the TDA4856, which then runs free.
  [[nodiscard]] bool passes_sync() const { return signal_ != Signal::kOutOfRange; }
  [[nodiscard]] int degauss_requests() const { return degauss_requests_; }
  // Showing a picture or a message, with no step of its own still to take.
  [[nodiscard]] bool is_settled() const;
  [[nodiscard]] const Menu& menu() const { return menu_; }

  [[nodiscard]] const Controls& controls() const { return controls_; }
  // Null before the first.
  [[nodiscard]] const AutoSizing* last_auto_sizing() const {
    return auto_sizing_ ? &*auto_sizing_ : nullptr;
  }
  // Writes the controls into `settings`, with each adjusted mode's geometry under its name.
  void save(Settings& settings) const;

 private:
  enum class Power { kOff, kWaitingForSoftStart, kOn };
  enum class Signal { kGood, kNone, kOutOfRange };

  void power_up();
  void start_measuring();
  void measure();
  void recognise(const SyncReading& reading);
  void recall_geometry(const std::string& mode_name);
  void watch_lock();
  void write_power_register(int value);
  void update();
  void draw();

  BusPort bus_;
  const FirmwarePins& pins_;
  FirmwarePins seen_;
  PreampChip chip_;
  DeflectionSettings limits_;
  Alignment alignment_;
  RegisterWriter preamp_;
  RegisterWriter deflection_;

  std::vector<ModePreset> presets_;
  ModePreset preset_;
  ModePreset free_running_;
  Controls controls_;
  Geometry starting_geometry_;  // For a mode that has not been adjusted.
  std::map<std::string, Geometry> remembered_;

  Power power_ = Power::kOff;
  double soft_start_at_s_ = 0;
  Signal signal_ = Signal::kGood;
  std::optional<int> fields_measured_;
  SyncReading reading_;
  bool video_on_ = false;
  double video_on_at_s_ = 0;
  std::optional<int> autosize_in_fields_;
  std::optional<AutoSizing> auto_sizing_;
  int degauss_requests_ = 0;

  Menu menu_;
  Osd osd_;
};

}  // namespace flyback
