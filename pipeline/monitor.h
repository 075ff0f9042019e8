// A whole monitor, with the graphics card that feeds it. It runs in simulated time: the same calls
// give the same pixels, on any number of threads. One thread at a time may use it.
//
// A field takes three passes. The plan steps the chips line by line; the signal pass amplifies the
// lines and loads the high voltage; the light pass draws them. A field that nobody sees gets only
// the first.
#pragma once

#include <functional>

#include "pipeline/board/signal_pass.h"
#include "pipeline/script.h"
#include "pipeline/tube/phosphor.h"
#include "pipeline/tube/tube.h"

namespace flyback {

// Hears the answer to each of a script's transfers, and what its bytes meant.
using ScriptObserver =
    std::function<void(const I2cResult&, const std::vector<std::string>& commentary)>;

struct MonitorOptions {
  BoardOptions board{};
  bool cold = false;                // Start at power-on, and not warm, locked and settled.
  bool bottom_field_first = false;  // In an interlaced mode.
  int threads = 1;
  kernels::KernelSet kernels{};
  Script script{};
  ScriptObserver on_script_transfer{};
};

// A finished field, as an oscilloscope needs it.
struct CapturedField {
  const FieldPlan& plan;
  const std::vector<LineLoad>& loads;
  Picture picture;
};

// Seconds spent in each pass.
struct PassTimes {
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

  // Runs the fields before the one that is nearest this time.
  void run_until(double time_s);
  // Also runs that field, if it is still to come, and lights the phosphor with the source's
  // picture.
  void expose(double time_s);
  // Draws what the last expose() lit. A shutter shorter than a field catches the scan on its way
  // down.
  void draw(const Canvas& canvas, const Zoom& zoom = {},
            std::optional<double> shutter_s = std::nullopt);

  // The same in two halves. Between them the monitor may be run on while its other threads draw,
  // and the canvas must stay. Whatever needs the drawing done finishes it.
  void start_drawing(const Canvas& canvas, const Zoom& zoom, std::optional<double> shutter_s);
  void finish_drawing();

  // Forgets the pictures so far: time is 0 again, and the next exposure is as a new monitor's
  // first.
  void start_afresh();

  void run_script_to_end();
  // Finishes the field under way, if there is one, and runs the next. Valid until the next call.
  CapturedField capture_next_field();
  // The last one that was exposed.
  [[nodiscard]] CapturedField last_field() const { return {field_, loads_, picture_}; }

  // Takes effect before the next line. A Wait does nothing.
  void perform(const Command& command);

  // With the controls as they are now, for the present mode.
  [[nodiscard]] const Settings& settings() const { return board_.settings(); }
  // What to store: the same, but with each adjusted mode's geometry under its name.
  [[nodiscard]] Settings settings_to_save() const;
  [[nodiscard]] const Mode& mode() const { return board_.card().coming_mode(); }
  [[nodiscard]] const Board& board() const { return board_; }
  [[nodiscard]] const kernels::KernelSet& kernels() const { return kernels_; }
  [[nodiscard]] std::uint64_t seed() const { return options_.board.seed; }
  // Whether anything but the picture and its interlace is changing what is shown.
  [[nodiscard]] bool is_disturbed() const;
  // Whether the same picture, exposed again, would look the same.
  [[nodiscard]] bool is_steady() const;
  // The point of the picture at a pixel of the last draw(), as shares of it from its top left.
  [[nodiscard]] Point picture_point(Point pixel) const {
    return tube_ ? tube_->picture_point(pixel) : Point{0.5, 0.5};
  }
  [[nodiscard]] const PassTimes& pass_times() const { return times_; }

 private:
  void start();
  void settle();
  void step_line();
  void run_field();
  void close_field();
  void fetch_picture(const Mode& mode);
  void skip_toward(double time_s);
  void run_due_commands();
  void amplify(bool light_phosphor, double time_s);
  void load_supply();
  void place_lines(std::optional<double> shutter_s);
  [[nodiscard]] double next_field_s() const;
  [[nodiscard]] double field_s() const { return board_.card().mode().field_ns() * 1e-9; }
  [[nodiscard]] double quiet_for_s() const { return board_.card().line().time_s - disturbed_at_s_; }
  [[nodiscard]] bool has_load_effects() const;
  [[nodiscard]] bool is_free_running() const;
  [[nodiscard]] const FieldPlan& scanned_field() const {
    return is_free_running() ? free_field_ : field_;
  }

  MonitorOptions options_;
  PictureSource& source_;
  kernels::KernelSet kernels_;

  Board board_;
  ScriptClock script_;
  bool started_ = false;
  bool booting_ = false;

  FieldPlan field_;
  FieldPlan free_field_;
  int lines_planned_ = 0;
  Picture picture_;
  double picture_changed_at_s_ = -1e9;
  bool amplified_ = false;  // This field.
  bool loaded_ = false;

  SignalPass signal_pass_;
  double amplified_drive_ = 1;
  std::int64_t amplified_disturbances_ = -1;
  std::int64_t disturbances_ = 0;  // Before this field.
  double disturbed_at_s_ = 0;
  HighVoltage high_voltage_;  // At the start of this field.
  HighVoltage high_voltage_after_;
  double mean_beam_ua_ = 0;
  BeamLimiter limiter_;
  std::vector<LineLoad> loads_;

  Raster raster_;
  CoarseLight coarse_;
  std::optional<double> exposed_at_s_;
  std::optional<Tube> tube_;
  PassTimes times_;
  WorkerPool pool_;  // Last, so that its threads end before what they use does.
};

}  // namespace flyback
