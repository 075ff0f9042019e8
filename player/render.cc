#include <limits>

#include "io/files.h"
#include "io/media/read_ahead.h"
#include "player/commands.h"
#include "player/interruption.h"
#include "player/progress.h"
#include "player/rig.h"

namespace flyback {
namespace {

constexpr double kForever = std::numeric_limits<double>::infinity();
// Timestamps in whole milliseconds miss the time that a user types by half of one.
constexpr double kSameTimeS = 0.6e-3;
// The frames this long before --start are run too, for the limiter and the afterglow.
constexpr double kRunInS = 2;

class Rendering {
 public:
  Rendering(const RenderOptions& options, const Settings& settings, Input& input)
      : options_(options),
        input_(input),
        info_(input.info()),
        rig_(options.monitor, settings, info_),
        start_s_(options.excerpt.start_s) {
    rig_.frames().set_subtitles(subtitles_for(options.excerpt, input));
    plan_time();
    open_output();
    input.begin({.from_s = start_s_ - kRunInS,
                 .sound = output_->sound_request(),
                 .sound_from_s = start_s_,
                 .sound_until_s = end_s_ == kForever ? std::nullopt : std::optional(end_s_)});
  }

  // Returns the signal that cut it short, or 0.
  int run() {
    const Interruption interruption(input_);
    {
      ReadAhead ahead(input_, options_.monitor.threads > 1 && !info_.is_still);
      Progress progress(expected_s());
      while (interruption.signal_number() == 0 && frames_written_ < most_frames_ &&
             (rate_ ? step_clock(ahead) : step_source(ahead))) {
        progress.update(frames_written_, written_to_s_ - start_s_);
      }
    }
    if (frames_written_ == 0) {
      if (interruption.signal_number() != 0) throw Error("interrupted before the first frame");
      throw Error("{}: has no picture from --start {} on; it ends at {:.3f} s",
                  shown_path(input_.name()), start_s_, shown_until_s_);
    }
    output_->finish();
    rig_.write_trace();
    if (const std::optional<std::string> warning = input_.warning()) warn(*warning);
    if (interruption.signal_number() != 0)
      warn(fmt::format("interrupted after {} frames", frames_written_));
    return interruption.signal_number();
  }

 private:
  void plan_time() {
    const OutputOptions& output = options_.output;
    const double refresh_hz = rig_.monitor().mode().field_hz();
    if (options_.fps || options_.fps_is_refresh || info_.is_still)
      rate_ = options_.fps.value_or(ratio_near(refresh_hz));
    shutter_s_ = options_.shutter_s;
    if (!shutter_s_ && rate_ && rate_->value() > 1.01 * refresh_hz) shutter_s_ = 1 / rate_->value();

    const bool one_picture = output.format == OutputFormat::kPng && !is_numbered(output.path);
    const bool endless = info_.is_still && !info_.duration_s && !options_.excerpt.duration_s;
    most_frames_ = one_picture ? 1 : options_.frames.value_or(endless ? 1 : INT64_MAX);
    if (options_.excerpt.duration_s) end_s_ = start_s_ + *options_.excerpt.duration_s;
    if (rate_ && options_.frames)
      end_s_ = std::min(end_s_, start_s_ + static_cast<double>(most_frames_) / rate_->value());
    is_whole_ = start_s_ == 0 && end_s_ == kForever && !options_.frames;
    // A cover lasts as long as its music.
    if (info_.is_still && info_.duration_s && !options_.frames) last_picture_s_ = *info_.duration_s;
  }

  void open_output() {
    OutputOptions output = options_.output;
    output.size = options_.monitor.size.value_or(kDefaultFileSize);
    output.rate = rate_.value_or(info_.rate);
    output.time_base = rate_ ? rate_->inverse() : info_.time_base;
    output.threads = options_.monitor.threads;
    output.input_path = input_.name();
    output.sound = options_.no_audio ? nullptr : info_.sound;
    output.sound_is_whole = is_whole_;
    output_ = Output::open(output);
  }

  [[nodiscard]] std::optional<double> expected_s() const {
    double end_s = std::min(end_s_, info_.duration_s.value_or(kForever));
    if (most_frames_ != INT64_MAX)
      end_s = std::min(
          end_s, start_s_ + static_cast<double>(most_frames_) / rate_.value_or(info_.rate).value());
    return end_s == kForever ? std::nullopt : std::optional(end_s - start_s_);
  }

  // Reads up to the next picture, or until the sound has reached this time.
  void read_on(ReadAhead& ahead, double sound_until_s = kForever) {
    while (!coming_ && !ended_ && sound_at_s_ < sound_until_s) {
      std::optional<MediaItem> item = ahead.next();
      if (!item) {
        ended_ = true;
      } else if (auto* frame = std::get_if<VideoFrame>(&*item)) {
        coming_ = std::move(*frame);
      } else {
        const auto* block = std::get_if<SoundBlock>(&*item);
        sound_at_s_ = block != nullptr ? block->end_s : std::get<SoundPacket>(*item).end_s;
        output_->write_sound(std::move(*item));
      }
    }
  }

  // Moves on to the source's next frame. The monitor runs up to it with the one before.
  bool take_frame(ReadAhead& ahead) {
    read_on(ahead);
    if (!coming_) return false;
    FrameBuffer& frames = rig_.frames();
    if (frames.has_frame() && frames.frame().time_s >= start_s_ - kRunInS)
      rig_.monitor().run_until(monitor_s(coming_->time_s));
    frames.show(*std::exchange(coming_, std::nullopt));
    if (!info_.is_still) read_on(ahead);
    shown_until_s_ =
        coming_ ? coming_->time_s
                : std::min(frames.frame().time_s + frames.frame().duration_s, last_picture_s_);
    return true;
  }

  // One frame for each of the source's.
  bool step_source(ReadAhead& ahead) {
    if (shown_until_s_ >= end_s_ - kSameTimeS && frames_written_ > 0) return false;
    if (!take_frame(ahead)) return false;
    const double time_s = rig_.frames().frame().time_s;
    if (shown_until_s_ > start_s_ + kSameTimeS) {
      write_frame(time_s, std::max(time_s, start_s_), std::min(shown_until_s_, end_s_));
    } else if (time_s >= start_s_ - kRunInS) {
      rig_.monitor().expose(monitor_s(time_s));
    }
    return true;
  }

  // One frame at each tick of a clock.
  bool step_clock(ReadAhead& ahead) {
    const double tick_s = 1 / rate_->value();
    const double time_s = start_s_ + static_cast<double>(frames_written_) * tick_s;
    const double margin_s = std::min(kSameTimeS, tick_s / 4);
    if (time_s >= end_s_ - margin_s && frames_written_ > 0) return false;
    while (shown_until_s_ <= time_s + margin_s) {
      if (!take_frame(ahead)) return false;
      const double frame_s = rig_.frames().frame().time_s;
      const bool runs_in = frame_s >= start_s_ - kRunInS && shown_until_s_ <= start_s_ + margin_s;
      if (runs_in) rig_.monitor().expose(monitor_s(frame_s));
    }
    write_frame(time_s, time_s, time_s + tick_s);
    if (info_.is_still) read_on(ahead, time_s + tick_s);
    return true;
  }

  void write_frame(double time_s, double from_s, double until_s) {
    Monitor& monitor = rig_.monitor();
    monitor.run_until(monitor_s(time_s));
    const bool unchanged = info_.is_still && drawn_steady_ && monitor.is_steady();
    if (!unchanged) {
      monitor.expose(monitor_s(time_s));
      monitor.draw(output_->canvas(), options_.monitor.zoom, shutter_s_);
      // The null format is for timing, so it computes every pixel.
      drawn_steady_ = monitor.is_steady() && !shutter_s_ && options_.excerpt.subtitles.empty() &&
                      options_.output.format != OutputFormat::kNull;
    }
    output_->write_frame(from_s - start_s_, until_s - from_s);
    written_to_s_ = until_s;
    ++frames_written_;
  }

  [[nodiscard]] double monitor_s(double time_s) const {
    return std::max(time_s - info_.first_frame_s, 0.0);
  }

  const RenderOptions& options_;
  Input& input_;
  const InputInfo& info_;
  Rig rig_;
  std::unique_ptr<Output> output_;

  double start_s_;
  double end_s_ = kForever;
  double last_picture_s_ = kForever;
  bool is_whole_ = true;
  std::int64_t most_frames_ = 0;
  std::optional<Ratio> rate_;  // Empty to follow the source's frames.
  std::optional<double> shutter_s_;

  std::optional<VideoFrame> coming_;
  bool ended_ = false;
  double shown_until_s_ = -kForever;
  double sound_at_s_ = 0;
  double written_to_s_ = 0;
  std::int64_t frames_written_ = 0;
  bool drawn_steady_ = false;
};

}  // namespace

int run_render(const RenderOptions& options) {
  const Settings settings = chosen_settings(options.monitor);
  check_may_write(options.monitor.trace_bus, options.input, true);
  Input input(options.input, {options.monitor.threads, options.excerpt.audio_track});
  const int signal_number = Rendering(options, settings, input).run();
  return signal_number == 0 ? 0 : 128 + signal_number;
}

}  // namespace flyback
