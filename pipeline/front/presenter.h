// The monitor's one front: "show this frame at this time; draw". It keeps the clock, frames the
// source, and knows how long the monitor must run in and when the picture is at rest. `render`, the
// window, the C library and the filter are hosts of it. One thread at a time may use it.
//
// For each frame a host moves the clock, calls show(), and draws as often as it likes.
#pragma once

#include "pipeline/front/framing.h"
#include "pipeline/front/scan_lines.h"
#include "pipeline/front/source_clock.h"
#include "pipeline/monitor.h"

namespace flyback {

// All that decides the pixels, besides the frames and their times.
struct Presentation {
  Settings settings{};
  FramingOptions framing{};
  Script script{};
  Start start = Start::kWarm;
  Wiring wiring = Wiring::kMonitor;
  std::uint64_t seed = 0;
};

// The mode in which it starts.
Mode first_mode(const Presentation& presentation, const Source& source);

// What a host lends. None of it changes a pixel by more than a code.
struct Resources {
  int threads = 1;
  kernels::KernelSet kernels{};
  BusObserver on_firmware_transfer{};
  ScriptObserver on_script_transfer{};
};

// A host's present frame. Resampling is the host's, since only some have FFmpeg.
class HostFrame {
 public:
  virtual ~HostFrame() = default;
  // Empty for a pattern, or before the first frame.
  [[nodiscard]] virtual std::optional<Shape> shape() const = 0;
  // Of the raster's size, with or without its repeats. Its codes must stay until the next call,
  // even if the frame is replaced.
  virtual Picture placed(const Placement& placement) = 0;
  // Null unless the source is a composite signal.
  [[nodiscard]] virtual const television::Field* recorded_field() const { return nullptr; }
};

// How much of a source, before some time, decides the picture at that time.
struct RunIn {
  double exposed_for_s = 0;  // For the limiter and the afterglow.
  // Whether the chips must see every frame, since a script starts an auto size.
  bool from_the_start = false;
};

class Presenter : private PictureSource {
 public:
  // `frame` must outlive it.
  Presenter(Presentation presentation, const Source& source, HostFrame& frame, Resources resources);
  Presenter(const Presenter&) = delete;
  Presenter& operator=(const Presenter&) = delete;

  [[nodiscard]] const Presentation& presentation() const { return presentation_; }
  [[nodiscard]] const Framing& framing() const { return framing_; }
  [[nodiscard]] const Monitor& monitor() const { return *monitor_; }
  [[nodiscard]] ScanLines scan_lines() const;
  // One line for the user, if scan lines are asked for and cannot be had or seen.
  [[nodiscard]] std::optional<std::string> note_on_lines() const {
    return scan_lines().shortfall(presentation_.framing);
  }
  // Otherwise a host whose size changes need not say so.
  [[nodiscard]] bool depends_on_size() const;

  // ---- Frames and time

  [[nodiscard]] SourceClock& clock() { return clock_; }
  // Runs the monitor up to the clock with the frame before, and has the host replace that.
  template <typename Replace>
  void show(const Replace& replace_frame) {
    finish_frame();
    replace_frame();
    ++frames_shown_;
    follow_frame_size();
  }
  // Forgets the frames so far, so that the next stands alone.
  void start_afresh();

  [[nodiscard]] RunIn run_in_for_film() const;
  [[nodiscard]] RunIn run_in_for_still() const;
  // Frames up to this time then only replace each other.
  void pass_over_frames_until(double time_s) { passed_over_until_s_ = time_s; }

  // ---- Drawing

  // Has the host convert the present frame now, and not when it is first needed.
  void prepare_frame() { picture(monitor_->mode()); }
  // Lights the phosphor with the present frame, at the present time.
  void expose();
  // Exposes first.
  void draw(const Canvas& canvas);
  // A part of the last exposure, for a loupe.
  void draw_close_up(const Canvas& canvas, const Zoom& zoom);
  // Draws the last exposure, as Monitor's two halves do.
  void start_drawing(const Canvas& canvas, std::optional<double> shutter_s);
  void finish_drawing() { monitor_->finish_drawing(); }

  // Whether nothing has changed since the last drawing, or is changing. Interlace does not count.
  [[nodiscard]] bool is_at_rest();
  // Whether nothing is to come either, so that its time need not run while the source is paused.
  [[nodiscard]] bool may_stand_still() const;
  // How long the last drawing will do for. Infinite at rest.
  [[nodiscard]] double fresh_for_s();

  // ---- Changes

  void perform(const Command& command);
  // Another source, which may call for another mode.
  void connect(const Source& source) { connect(source, presentation_.framing); }
  void connect(const Source& source, const FramingOptions& options);
  void reframe(const FramingOptions& options) { connect(source_, options); }
  // Swaps in another monitor, warm, without the script.
  void replace_monitor(const Settings& settings);
  // With the user's adjustments, and each adjusted mode's geometry under its name.
  [[nodiscard]] Settings settings_to_save() const {
    return framing_.as_owned(monitor_->circuit().settings_to_save());
  }

  // ---- Instruments

  // Runs the fields before the one that is nearest the clock.
  void catch_up() { monitor_->run_until(clock_.monitor_s()); }
  void run_script_to_end() { monitor_->run_script_to_end(); }
  CapturedField capture_next_field() { return monitor_->capture_next_field(); }

 private:
  struct LastDrawn {
    double at_s = 0;  // The monitor's time, like all below.
    bool was_disturbed = false;
  };

  Picture picture(const Mode& mode) override;
  [[nodiscard]] const television::Field* recorded_field() const override {
    return frame_.recorded_field();
  }
  [[nodiscard]] std::uint64_t recorded_fields_shown() const override { return frames_shown_; }
  Mode mode_for_link(Settings& settings, const Mode& present) override;
  void build_monitor();
  void frame_with(const Framing& next, bool is_another_signal);
  void follow_frame_size();
  void finish_frame();
  void note_drawing();
  [[nodiscard]] bool has_faded() const;

  Presentation presentation_;
  Source source_;
  HostFrame& frame_;
  Resources resources_;
  Framing framing_;
  std::optional<Monitor> monitor_;
  // The frame that the mode was last chosen for, and that mode. A key or a script may set another.
  std::optional<Shape> framed_shape_;
  Mode framed_mode_;
  PictureBuffer turned_;  // For a monitor on its side.
  std::optional<std::uint64_t> turned_serial_;

  SourceClock clock_;
  double passed_over_until_s_;
  bool has_frame_ = false;
  std::uint64_t frames_shown_ = 0;
  std::optional<double> frame_changed_at_s_;
  std::optional<LastDrawn> drawn_;
};

}  // namespace flyback
