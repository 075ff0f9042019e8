// Runs a field's passes, in simulated time: the same calls give the same pixels, on any number of
// threads. One thread at a time may use it.
//
// There are four. The plan steps the chips line by line; the signal pass amplifies the lines; the
// scan loads the high voltage and places them on the face; the light pass draws them. A field that
// nobody sees gets only the first. On any link but RGB, a Receiver comes before them all.
#pragma once

#include <functional>

#include "pipeline/board/anode_circuit.h"
#include "pipeline/board/board.h"
#include "pipeline/passes/screen.h"
#include "pipeline/receiver.h"
#include "pipeline/script.h"
#include "pipeline/signal/rgb_link.h"

namespace flyback {

// How long it takes for everything slow to settle: clamps, limiter, muting and afterglow.
double settling_s(const Settings& settings);

// Hears the answer to each of a script's transfers, and what its bytes meant.
using ScriptObserver =
    std::function<void(const I2cResult&, const std::vector<std::string>& commentary)>;

enum class Start { kWarm, kCold };  // Locked and settled, or at power-on.
enum class Wiring { kMonitor, kTestCircuit };

struct MonitorOptions {
  Start start = Start::kWarm;
  Parity first_field = Parity::kTop;  // In an interlaced mode.
  int threads = 1;
  kernels::KernelSet kernels{};
  Script script{};
  ScriptObserver on_script_transfer{};
  BusObserver on_firmware_transfer{};
  Wiring wiring = Wiring::kMonitor;
  std::uint64_t seed = 0;
  std::optional<television::Format> recording{};  // If the source is a composite signal.
};

// A finished field, as an oscilloscope needs it.
struct CapturedField {
  const FieldPlan& plan;
  const std::vector<LineLoad>& loads;
  Picture picture;
};

// Seconds spent in each pass.
struct PassTimes {
  double television_s = 0;
  double plan_s = 0;
  double signal_s = 0;
  double scan_s = 0;
  double glow_s = 0;
  double light_s = 0;
};

class Monitor {
 public:
  // Time 0 is the first visible line of the first field. `source` must outlive the monitor.
  Monitor(const Settings& settings, const Mode& mode, PictureSource& source,
          MonitorOptions options);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  // From the next exposure on.
  void set_view(const View& view) { screen_.set_view(view); }
  // Runs the fields before the one that is nearest this time.
  void run_until(double time_s);
  // Also runs that field, if it is still to come, and lights the phosphor with the source's
  // picture.
  void expose(double time_s);
  // Draws what the last expose() lit. A shutter shorter than a field catches the scan on its way
  // down.
  void draw(const Canvas& canvas, std::optional<double> shutter_s = std::nullopt);

  // The same in two halves. Between them the monitor may be run on while its other threads draw,
  // and the canvas must stay. Whatever needs the drawing done finishes it.
  void start_drawing(const Canvas& canvas, std::optional<double> shutter_s);
  void finish_drawing();

  // Forgets the pictures so far: time is 0 again, and the next exposure is as a new monitor's
  // first.
  void start_afresh();

  void run_script_to_end();
  // Finishes the field under way, if there is one, and runs the next. Valid until the next call.
  CapturedField capture_next_field();
  // The last one that was exposed.
  [[nodiscard]] CapturedField last_field() const { return {field_, anode_.loads(), picture_}; }

  // Takes effect before the next line. A Wait does nothing.
  void perform(const Command& command);

  // From the next field on, with the sync running on. Returns whether the card could do that now.
  bool switch_size(const Mode& mode);

  [[nodiscard]] const Circuit& circuit() const { return *circuit_; }
  [[nodiscard]] const Settings& settings() const { return circuit_->settings(); }
  // The source's, which behind a decoder is not the one that the board scans.
  [[nodiscard]] const Mode& mode() const {
    return channel_ ? channel_->sent : card().coming_mode();
  }
  // Of the last field, for instruments. Null on RGB.
  [[nodiscard]] Receiver* receiver() const { return receiver_.get(); }
  // When the first visible line of the next field is due.
  [[nodiscard]] double next_field_s() const;
  [[nodiscard]] const kernels::KernelSet& kernels() const { return options_.kernels; }
  [[nodiscard]] std::uint64_t seed() const { return options_.seed; }
  [[nodiscard]] bool script_has_ended() const { return script_.has_ended(); }
  // Whether anything but the picture and its interlace is changing what is shown.
  [[nodiscard]] bool is_disturbed() const;
  // The point of the picture at a pixel of the last draw(), as shares of it from its top left.
  [[nodiscard]] Point picture_point(Point pixel) const { return screen_.picture_point(pixel); }
  [[nodiscard]] const PassTimes& pass_times() const { return times_; }
  // For the last drawing.
  [[nodiscard]] WhyFloats why_signal_in_floats() const { return signal_pass_.why_floats(); }
  [[nodiscard]] WhyFloats why_light_in_floats() const { return screen_.why_floats(); }

 private:
  enum class Stage { kUnstarted, kSettling, kRunning };
  enum class Seen { kNo, kYes };

  void start();
  void settle();
  void skip_toward(double time_s);
  void run_due_commands();

  void configure(Settings settings);
  // Returns the mode for the board.
  Mode tune_to(const Mode& mode, const Settings& settings);
  void fit_receiver();
  void receive_field(Seen seen);
  void take_picture();

  void plan_field(Seen seen = Seen::kNo);
  void plan_line();
  void close_field();
  // Both run the signal pass on the planned field.
  void measure_currents() { amplify(std::nullopt); }
  void light_phosphor(double time_s) { amplify(time_s); }
  void amplify(std::optional<double> lit_at_s);
  void load_supply();

  [[nodiscard]] const GraphicsCard& card() const { return link_.card(); }
  [[nodiscard]] double field_s() const { return card().mode().field_ns() * 1e-9; }
  [[nodiscard]] bool has_settled() const;

  MonitorOptions options_;
  PictureSource& source_;
  std::optional<Channel> channel_;  // The receiver follows when the board is in its mode.
  std::unique_ptr<Receiver> receiver_;
  RgbLink link_;
  std::unique_ptr<Circuit> circuit_;
  ScriptClock script_;
  Stage stage_ = Stage::kUnstarted;

  FieldPlan field_;
  std::int64_t field_number_ = 0;
  int lines_planned_ = 0;
  Picture picture_;
  std::int64_t disturbances_before_field_ = 0;
  double disturbed_at_s_ = 0;

  SignalPass signal_pass_;
  AnodeCircuit anode_;
  Screen screen_;
  PassTimes times_;
  WorkerPool pool_;  // Last, so that its threads end before what they use does.
};

}  // namespace flyback
