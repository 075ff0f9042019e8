#include "pipeline/firmware/firmware.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "pipeline/chips/tda4856.h"

namespace flyback {
namespace {

constexpr double kBeforeSoftStartS = 0.08;  // TDA4856, start-up procedure.
constexpr double kMuteAfterLockS = 0.3;
// The TDA4821P's results are valid from the second V-sync after a change.
constexpr int kFieldsUntilValid = 2;
constexpr int kFieldsUntilNoSignal = 6;

}  // namespace

Firmware::Firmware(BusPort bus, const FirmwarePins& pins, const Settings& settings,
                   const Alignment& alignment, const ModePreset& preset)
    : bus_(std::move(bus)),
      pins_(pins),
      chip_(settings.preamp.chip),
      limits_(settings.deflection),
      alignment_(alignment),
      preamp_(preamp_address(chip_)),
      deflection_(Tda4856::kAddress),
      presets_({preset}),
      preset_(preset),
      controls_(settings.controls),
      starting_geometry_(static_cast<const Geometry&>(settings.controls)),
      remembered_(settings.modes) {
  recall_geometry(preset.name);
  menu_.set_has_decoder(has_decoder(settings));
}

void Firmware::learn(const ModePreset& preset) {
  std::erase_if(presets_,
                [&](const ModePreset& known) { return known.signature.matches(preset.signature); });
  presets_.push_back(preset);
}

void Firmware::configure(const Settings& settings, const Alignment& alignment) {
  if (update_if_changed(chip_, settings.preamp.chip))
    preamp_ = RegisterWriter(preamp_address(chip_));
  if (update_if_changed(limits_, settings.deflection) && power_ != Power::kOff) start_measuring();
  alignment_ = alignment;
  controls_ = settings.controls;
  menu_.set_has_decoder(has_decoder(settings));
  update();
}

void Firmware::save(Settings& settings) const {
  settings.controls = controls_;
  settings.modes = remembered_;
  settings.modes[preset_.name] = static_cast<const Geometry&>(controls_);
  static_cast<Geometry&>(settings.controls) = starting_geometry_;
  std::erase_if(settings.modes,
                [this](const auto& mode) { return mode.second == starting_geometry_; });
}

bool Firmware::is_settled() const {
  return power_ == Power::kOn && !fields_measured_ && !autosize_in_fields_ && !pins_.hunlock &&
         (video_on_ || signal_ != Signal::kGood);
}

void Firmware::tick() {
  if (update_if_changed(seen_.supply_dips, pins_.supply_dips)) power_ = Power::kOff;
  if (!pins_.supplies_good) return;
  if (power_ == Power::kOff) return power_up();
  if (power_ == Power::kWaitingForSoftStart && pins_.time_s >= soft_start_at_s_) {
    write_power_register(Tda4856::kSoftst);
    power_ = Power::kOn;
  }
  if (update_if_changed(seen_.sync_changes, pins_.sync_changes)) start_measuring();
  if (fields_measured_) measure();
  watch_lock();
  if (autosize_in_fields_ && --*autosize_in_fields_ == 0) {
    autosize_in_fields_.reset();
    if (signal_ == Signal::kGood) {
      Geometry& geometry = controls_;
      auto_sizing_ = {preset_.name, geometry,
                      autosized(preset_, controls_, SyncReading::read(bus_))};
      geometry = auto_sizing_->after;
    }
    update();
  }
  if (menu_.expire(pins_.time_s)) draw();
  preamp_.write_direct(bus_);
  deflection_.write_direct(bus_);
}

void Firmware::power_up() {
  power_ = Power::kWaitingForSoftStart;
  soft_start_at_s_ = pins_.time_s + kBeforeSoftStartS;
  signal_ = Signal::kGood;
  video_on_ = false;
  menu_.close();
  preamp_.forget();
  deflection_.forget();
  write_power_register(0);
  update();
  start_measuring();
}

void Firmware::write_power_register(int value) {
  bus_({I2cMessage::writing(Tda4856::kAddress,
                            {Tda4856::kPowerRegister, static_cast<std::uint8_t>(value)})});
}

void Firmware::start_measuring() {
  SyncReading::set_clock(bus_);
  fields_measured_ = 0;
}

// Without sync the TDA4821P holds noise, so two readings never agree.
void Firmware::measure() {
  const int fields = (*fields_measured_)++;
  if (fields < kFieldsUntilValid) return;
  const SyncReading previous = std::exchange(reading_, SyncReading::read(bus_));
  if (fields > kFieldsUntilValid && reading_.signature.matches(previous.signature)) {
    recognise(reading_);
  } else if (fields >= kFieldsUntilNoSignal) {
    signal_ = Signal::kNone;
  } else {
    return;
  }
  fields_measured_.reset();
  if (signal_ != Signal::kGood) video_on_ = false;
  update();
}

void Firmware::recognise(const SyncReading& reading) {
  const auto found = std::find_if(presets_.begin(), presets_.end(), [&](const ModePreset& preset) {
    return preset.signature.matches(reading.signature);
  });
  const bool usable =
      found != presets_.end() && accepts(limits_, reading.line_khz(), reading.field_hz());
  signal_ = usable ? Signal::kGood : Signal::kOutOfRange;
  if (!usable) return;
  remembered_[preset_.name] = static_cast<const Geometry&>(controls_);
  preset_ = *found;
  recall_geometry(preset_.name);
}

void Firmware::recall_geometry(const std::string& mode_name) {
  const auto found = remembered_.find(mode_name);
  static_cast<Geometry&>(controls_) =
      found == remembered_.end() ? starting_geometry_ : found->second;
}

// Only synchronised video is shown (TDA4887PS, Fig. 15).
void Firmware::watch_lock() {
  const bool unlocked = update_if_changed(seen_.unlocks, pins_.unlocks) || pins_.hunlock;
  if (unlocked) video_on_at_s_ = pins_.time_s + kMuteAfterLockS;
  const bool ready =
      signal_ == Signal::kGood && !fields_measured_ && pins_.time_s >= video_on_at_s_;
  if (video_on_ ? unlocked : ready) {
    video_on_ = !video_on_;
    update();
  }
}

void Firmware::press(Button button) {
  if (power_ != Power::kOn) return;
  switch (menu_.press(button, controls_, pins_.time_s)) {
    case Menu::Request::kAutosize:
      SyncReading::set_clock(bus_);
      autosize_in_fields_ = kFieldsUntilValid + 1;
      break;
    case Menu::Request::kDegauss:
      ++degauss_requests_;
      break;
    case Menu::Request::kReset:
      controls_ = {};
      break;
    case Menu::Request::kNone:
      break;
  }
  update();
}

void Firmware::update() {
  if (power_ == Power::kOff) return;
  const bool message = signal_ != Signal::kGood;
  preamp_.want(preamp_registers(chip_, alignment_, controls_,
                                {video_on_, video_on_ || message, preset_.back_porch_ns}));
  // A message needs the free-running raster unblanked.
  const tda4856::Registers registers = deflection_registers(
      message ? free_running_ : preset_, controls_,
      limits_.unlock_blanking && !message ? WhenUnlocked::kBlank : WhenUnlocked::kShow);
  std::vector<RegisterValue> values;
  for (const std::uint8_t byte : registers.bytes)
    values.push_back({static_cast<int>(values.size()), byte});
  deflection_.want(values);

  // Continuous blanking has no edge for a buffered write to wait for, and hides a direct one.
  if (pins_.in_picture && !pins_.hunlock) {
    if (chip_ != PreampChip::kTda9206) preamp_.write_one_buffered(bus_);
    deflection_.write_one_buffered(bus_);
  } else {
    preamp_.write_direct(bus_);
    deflection_.write_direct(bus_);
  }
  draw();
}

void Firmware::draw() {
  const SignalReport report = {preset_.name, reading_.line_khz(), reading_.field_hz(),
                               reading_.signature.hsync_negative,
                               reading_.signature.vsync_negative};
  if (signal_ == Signal::kGood) {
    return menu_.draw(osd_,
                      chip_ == PreampChip::kTda9206 ? OsdColour::kSeeThrough : OsdColour::kBlue,
                      controls_, report);
  }
  const bool none = signal_ == Signal::kNone;
  osd_.open(22, 3, 0.5, OsdColour::kBlue);
  osd_.print(none ? 6 : 5, 0, none ? "NO SIGNAL" : "OUT OF RANGE", OsdColour::kYellow);
  osd_.print(1, 2,
             none ? "CHECK THE VIDEO LEAD"
                  : fmt::format("{:6.1f} kHz {:5.1f} Hz", report.line_khz, report.field_hz),
             OsdColour::kWhite);
}

}  // namespace flyback
