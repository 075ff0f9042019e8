#include <algorithm>
#include <cmath>
#include <limits>

#include "io/files.h"
#include "io/media/read_ahead.h"
#include "io/segment_files.h"
#include "player/commands.h"
#include "player/interruption.h"
#include "player/progress.h"
#include "player/rig.h"

namespace flyback {
namespace {

constexpr double kForever = std::numeric_limits<double>::infinity();
// The frames this long before --start are run too, for the limiter and the afterglow.
constexpr double kRunInS = 2;
// The monitor works out a still's slow state by itself, all but the last fields' afterglow.
constexpr double kStillRunInS = 0.05;

// How long the longest phosphor takes to fade to a third of the darkest code.
double afterglow_s(const PhosphorSettings& phosphor) {
  const double kept = *std::max_element(phosphor.afterglow.begin(), phosphor.afterglow.end());
  return std::log(1e-4) / std::log(std::max(kept, 1e-4)) / 60;
}

class Rendering {
 public:
  Rendering(const RenderOptions& options, const Settings& settings, Input& input)
      : options_(options),
        input_(input),
        info_(input.info()),
        interruption_(input),
        rig_(options.monitor, settings, info_),
        start_s_(options.excerpt.start_s),
        segment_(options.segment.value_or(Segment{"", 0, kForever})) {
    rig_.frames().set_subtitles(subtitles_for(options.excerpt, input));
    plan_time();
    plan_run_in(settings);
    open_output();
    input.begin({.from_s = follow_from_s_,
                 .sound = output_->sound_request(),
                 .sound_from_s = start_s_,
                 .sound_until_s = end_s_ == kForever ? std::nullopt : std::optional(end_s_)});
  }

  // Returns the signal that cut it short, or 0.
  int run() {
    const bool ran_out = write_frames();
    hand_on_frame();
    const int signal_number = interruption_.signal_number();
    if (options_.segment) return finish_segment(signal_number);
    if (frames_written_ == 0) {
      if (signal_number != 0) throw Error("interrupted before the first frame");
      throw Error("{}: has no picture from --start {} on; it ends at {:.3f} s",
                  shown_path(input_.name()), start_s_, shown_until_s_);
    }
    write_last_sound(ran_out && signal_number == 0 ? end_s_ : written_to_s_);
    output_->finish();
    rig_.write_trace();
    if (const std::optional<std::string> warning = input_.warning()) warn(*warning);
    if (signal_number != 0) warn(fmt::format("interrupted after {} frames", frames_written_));
    return signal_number;
  }

 private:
  // A segment is whole or is not there.
  int finish_segment(int signal_number) {
    if (signal_number != 0) {
      warn("interrupted; the segment was not written");
      return signal_number;
    }
    if (frames_written_ > 0) output_->finish();
    if (const std::optional<std::string> warning = input_.warning()) warn(*warning);
    const double tick_s = (rate_ ? rate_->inverse() : info_.time_base).value();
    const SegmentReceipt receipt = {options_.arguments, segment_.text, frames_written_,
                                    std::round(first_written_s_ / tick_s) * tick_s,
                                    std::max(written_to_s_ - start_s_, 0.0)};
    receipt.write(options_.output.path);
    return 0;
  }

  // Whether a frame that appears at this time comes before the segment, or after it.
  [[nodiscard]] bool is_before_segment(double time_s) const {
    return time_s < start_s_ + segment_.from_s - kSameTimeS;
  }
  [[nodiscard]] bool is_after_segment(double time_s) const {
    return time_s >= start_s_ + segment_.until_s - kSameTimeS;
  }
  // Even the shortest excerpt has one frame.
  [[nodiscard]] bool may_end() const { return frames_written_ > 0 || segment_.from_s > 0; }

  void plan_time() {
    const OutputOptions& output = options_.output;
    const double refresh_hz = rig_.monitor().mode().field_hz();
    if (options_.fps || options_.fps_is_refresh || info_.is_still)
      rate_ = options_.fps.value_or(ratio_near(refresh_hz));
    shutter_s_ = options_.shutter_s;
    if (!shutter_s_ && rate_ && rate_->value() > 1.01 * refresh_hz) shutter_s_ = 1 / rate_->value();

    const bool one_picture = output.format == OutputFormat::kPng && !is_numbered(output.path);
    const bool endless = info_.is_still && !info_.duration_s && !options_.excerpt.duration_s &&
                         info_.sound == nullptr;
    most_frames_ = one_picture ? 1 : options_.frames.value_or(endless ? 1 : INT64_MAX);
    if (options_.excerpt.duration_s) end_s_ = start_s_ + *options_.excerpt.duration_s;
    if (rate_ && options_.frames)
      end_s_ = std::min(end_s_, start_s_ + static_cast<double>(most_frames_) / rate_->value());
    is_whole_ = start_s_ == 0 && end_s_ == kForever && !options_.frames;
  }

  void plan_run_in(const Settings& settings) {
    // A frame is exposed when it appears, which may be long before --start.
    const double from_s = start_s_ + segment_.from_s;
    const double first_s = rate_ || from_s == 0 ? from_s : input_.frame_time_s(from_s);
    const double run_in_s =
        info_.is_still ? kStillRunInS : std::max(kRunInS, afterglow_s(settings.phosphor));
    run_in_from_s_ = std::max(first_s - run_in_s, 0.0);
    follow_from_s_ = rig_.script_measures_picture() ? 0 : run_in_from_s_;
    if (!rate_) return;
    // Whole ticks, and none before 0.
    tick_ = -std::llround(std::min(std::ceil((run_in_s - segment_.from_s) * rate_->value()),
                                   std::floor((start_s_ + kSameTimeS) * rate_->value())));
    follow_from_s_ = std::min(follow_from_s_, tick_time_s());
  }

  void open_output() {
    OutputOptions output = options_.output;
    output.size = options_.monitor.size.value_or(kDefaultFileSize);
    output.rate = rate_.value_or(info_.rate);
    output.time_base = rate_ ? rate_->inverse() : info_.time_base;
    output.threads = options_.monitor.threads;
    output.input_path = input_.name();
    output.sound = options_.no_audio || options_.segment ? nullptr : info_.sound;
    output.sound_is_whole = is_whole_;
    if (options_.segment) make_folder(std::filesystem::path(output.path).parent_path());
    output_ = Output::open(output);
    has_sound_ = output_->sound_request().has_value();
  }

  // Returns whether the input or the excerpt ran out, as against the count of frames.
  bool write_frames() {
    ReadAhead ahead(input_, options_.monitor.threads > 1 && !info_.is_still);
    Progress progress(expected_s());
    bool more = true;
    while (interruption_.signal_number() == 0 && frames_written_ < most_frames_ &&
           (more = rate_ ? step_clock(ahead) : step_source(ahead))) {
      progress.update(frames_written_, written_to_s_ - start_s_);
    }
    // The last tick of a slow clock lasts for many of the source's frames, and needs their sound.
    const double until_s = std::min(written_to_s_, end_s_) - kSameTimeS;
    while (rate_ && has_sound_ && !ended_ && sound_at_s_ < until_s &&
           (!coming_ || coming_->time_s < until_s)) {
      coming_.reset();
      read_on(ahead, until_s + kSameTimeS);
    }
    return !more;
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
        if (last_sound_) output_->write_sound(std::move(*last_sound_));
        last_sound_ = std::move(item);
      }
    }
  }

  void write_last_sound(double until_s) {
    if (!last_sound_) return;
    auto* block = std::get_if<SoundBlock>(&*last_sound_);
    if (block == nullptr || block->cut_at(until_s)) output_->write_sound(std::move(*last_sound_));
  }

  // Moves on to the source's next frame. The monitor runs up to it with the one before.
  bool take_frame(ReadAhead& ahead) {
    read_on(ahead);
    if (!coming_) return false;
    FrameBuffer& frames = rig_.frames();
    if (frames.has_frame() && coming_->time_s > follow_from_s_)
      rig_.monitor().run_until(monitor_s(coming_->time_s));
    frames.show(*std::exchange(coming_, std::nullopt));
    if (!info_.is_still) read_on(ahead);
    shown_until_s_ = coming_ ? coming_->time_s : frames.frame().time_s + frames.frame().duration_s;
    return true;
  }

  // One frame for each of the source's.
  bool step_source(ReadAhead& ahead) {
    if (shown_until_s_ >= end_s_ - kSameTimeS && may_end()) return false;
    if (!take_frame(ahead)) return false;
    const double time_s = rig_.frames().frame().time_s;
    if (is_after_segment(std::max(time_s, start_s_))) return false;
    if (shown_until_s_ > start_s_ + kSameTimeS && !is_before_segment(std::max(time_s, start_s_))) {
      write_frame(time_s, std::max(time_s, start_s_), std::min(shown_until_s_, end_s_));
    } else if (shown_until_s_ > run_in_from_s_) {
      rig_.monitor().expose(monitor_s(time_s));
    }
    return true;
  }

  // One frame at each tick of a clock. The ticks before 0 are the run-in.
  bool step_clock(ReadAhead& ahead) {
    const double tick_s = 1 / rate_->value();
    const double time_s = tick_time_s();
    const double margin_s = std::min(kSameTimeS, tick_s / 4);
    if ((time_s >= end_s_ - margin_s && may_end()) || (tick_ >= 0 && is_after_segment(time_s)))
      return false;
    while (shown_until_s_ <= time_s + margin_s) {
      if (!take_frame(ahead)) return false;
    }
    if (info_.is_still) {
      read_on(ahead, time_s + tick_s);
      if (tick_ >= 0 && time_s + margin_s >= still_ends_s()) {
        shown_until_s_ = info_.duration_s.value_or(time_s);
        return false;
      }
      rig_.frames().set_subtitle_time(time_s);
    }
    tick_++ < 0 || is_before_segment(time_s) ? rig_.monitor().expose(monitor_s(time_s))
                                             : write_frame(time_s, time_s, time_s + tick_s);
    return true;
  }

  [[nodiscard]] double tick_time_s() const {
    return start_s_ + static_cast<double>(tick_) / rate_->value();
  }

  // A cover lasts as long as its music, whose stated length may be only a guess.
  [[nodiscard]] double still_ends_s() const {
    if (info_.sound == nullptr || options_.frames) return kForever;
    if (has_sound_) return ended_ ? sound_at_s_ : kForever;
    return info_.duration_s.value_or(frames_written_ > 0 && end_s_ == kForever ? 0 : kForever);
  }

  void write_frame(double time_s, double from_s, double until_s) {
    Monitor& monitor = rig_.monitor();
    monitor.run_until(monitor_s(time_s));
    const bool unchanged = info_.is_still && drawn_steady_ && monitor.is_steady();
    if (!unchanged) {
      monitor.expose(monitor_s(time_s));
      hand_on_frame();
      monitor.start_drawing(output_->canvas(), options_.monitor.zoom, shutter_s_);
      // The null format is for timing, so it computes every pixel.
      drawn_steady_ = monitor.is_steady() && !shutter_s_ && options_.excerpt.subtitles.empty() &&
                      options_.output.format != OutputFormat::kNull;
    }
    if (unchanged) hand_on_frame();
    being_drawn_ = {from_s - start_s_, until_s - from_s};
    // A live source may keep the next frame waiting.
    if (!info_.is_seekable) hand_on_frame();
    if (frames_written_ == 0) first_written_s_ = from_s - start_s_;
    written_to_s_ = until_s;
    ++frames_written_;
  }

  // A frame is drawn while the next is being read, converted and planned.
  void hand_on_frame() {
    rig_.monitor().finish_drawing();
    if (const auto frame = std::exchange(being_drawn_, std::nullopt))
      output_->write_frame(frame->time_s, frame->duration_s);
  }

  [[nodiscard]] double monitor_s(double time_s) const {
    return std::max(time_s - info_.first_frame_s, 0.0);
  }

  const RenderOptions& options_;
  Input& input_;
  const InputInfo& info_;
  Interruption interruption_;  // Outlives the output, which has a file to clear away.
  std::unique_ptr<Output> output_;
  Rig rig_;  // Its threads draw on the output's canvas, so they end first.
  bool has_sound_ = false;

  double start_s_;
  Segment segment_;
  double end_s_ = kForever;
  double run_in_from_s_ = 0;  // The monitor is exposed to the frames from here on.
  double follow_from_s_ = 0;  // Its chips see those from here on.
  bool is_whole_ = true;
  std::int64_t most_frames_ = 0;
  std::optional<Ratio> rate_;  // Empty to follow the source's frames.
  std::optional<double> shutter_s_;

  std::optional<VideoFrame> coming_;
  bool ended_ = false;
  double shown_until_s_ = -kForever;
  std::optional<MediaItem> last_sound_;  // Held back, to be cut where the pictures stop.
  double sound_at_s_ = 0;
  std::int64_t tick_ = 0;
  double first_written_s_ = 0;  // In the output.
  double written_to_s_ = 0;
  std::int64_t frames_written_ = 0;
  bool drawn_steady_ = false;
  struct Timing {
    double time_s;
    double duration_s;
  };
  std::optional<Timing> being_drawn_;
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
