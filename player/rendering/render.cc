// Takes each step of a timeline: from the input, through the monitor, to the output.
#include <algorithm>
#include <utility>

#include "player/commands/commands.h"
#include "player/interruption.h"
#include "player/rendering/framing_report.h"
#include "player/rendering/ingredients.h"
#include "player/rendering/media_presenter.h"
#include "player/rendering/progress.h"
#include "player/rendering/render_feed.h"
#include "player/rendering/render_signal.h"
#include "player/rendering/render_to_fit.h"

namespace flyback {
namespace {

bool is_own_rate(Ratio rate, const InputInfo& input) {
  return !input.is_still && std::abs(rate.value() / input.rate.value() - 1) < 1e-4;
}

Timeline::Request timeline_request(const RenderOptions& options, const InputInfo& input,
                                   double refresh_hz) {
  const bool is_by_clock = options.fps || options.fps_is_refresh || input.is_still;
  const Ratio rate = options.fps.value_or(ratio_near(refresh_hz));
  // At the source's own rate the clock ticks with its frames, so that each comes once.
  const bool follows_frames = is_by_clock && is_own_rate(rate, input);
  return {.start_s = options.excerpt.start_s,
          .duration_s = options.excerpt.duration_s,
          .frames = options.frames,
          .is_one_picture = is_a_picture(options.output.format) && !options.output.series,
          .rate = is_by_clock ? std::optional(rate) : std::nullopt,
          .first_tick_after_s =
              follows_frames ? std::max(input.first_frame_s - options.excerpt.start_s, 0.0) : 0,
          .segment = options.segment.value_or(Segment{}),
          .source_has_no_length = input.is_still && !input.duration_s && !input.has_sound()};
}

// A camera that takes more frames than there are fields cannot expose a whole field in each.
// At the source's own rate, each of its frames is wanted whole.
std::optional<double> shutter_for(const RenderOptions& options, std::optional<Ratio> rate,
                                  const InputInfo& input, double refresh_hz) {
  if (options.shutter_s || !rate || is_own_rate(*rate, input) || rate->value() <= 1.01 * refresh_hz)
    return options.shutter_s;
  return 1 / rate->value();
}

class Rendering {
 public:
  Rendering(const RenderOptions& options, const Settings& settings, Input& input, FileLedger& files,
            const Attempt& attempt)
      : options_(options),
        label_(attempt.label),
        input_(input),
        info_(input.info()),
        interruption_(input),
        media_(options.monitor, settings, info_, files),
        presenter_(media_.presenter()),
        timeline_(timeline_request(options, info_, media_.monitor().mode().field_hz())),
        shutter_s_(
            shutter_for(options, timeline_.rate(), info_, media_.monitor().mode().field_hz())) {
    media_.frames().set_subtitles(subtitles_for(options.excerpt, input), options.output.warn);
    plan_run_in();
    open_output(files);
    begin_input();
    if (attempt.is_a_repeat) return;
    report_on(input, options.monitor);
    report_on_framing(presenter_);
  }

  // Returns the signal that cut it short, or 0.
  int run() try {
    const bool ran_out = take_steps();
    hand_on_frame();
    const int signal_number = finish_sound(ran_out);
    // A segment is whole or is not there, and may well be empty.
    if (options_.segment && signal_number != 0) {
      warn("interrupted; the segment was not written");
      return signal_number;
    }
    if (!options_.segment) check_has_frames(signal_number);
    if (timeline_.frames_written() > 0) output_->finish();
    media_.write_trace();
    for (const std::string& warning : input_.warnings()) warn(warning);
    if (signal_number != 0)
      warn(fmt::format("interrupted after {} frames", timeline_.frames_written()));
    return signal_number;
  } catch (const WrongSize&) {
    if (interruption_.signal_number() == 0) throw;
    warn("interrupted; what was done is over --max-size, so it was not kept");
    return interruption_.signal_number();
  }

  [[nodiscard]] SegmentReceipt receipt(Ingredients ingredients) const {
    const double tick_s = time_base_.value();
    return {std::move(ingredients),
            words_for(options_.arguments),
            options_.segment->text,
            timeline_.frames_written(),
            std::round((timeline_.first_written_s() - timeline_.start_s()) / tick_s) * tick_s,
            std::max(timeline_.written_until_s() - timeline_.start_s(), 0.0)};
  }

 private:
  using Step = Timeline::Step;

  void plan_run_in() {
    const double wanted_s = timeline_.first_wanted_s();
    timeline_.plan_run_in(
        info_.is_still ? presenter_.run_in_for_still() : presenter_.run_in_for_film(),
        timeline_.rate() || wanted_s == 0 ? wanted_s : input_.frame_time_s(wanted_s));
    presenter_.pass_over_frames_until(timeline_.read_from_s());
  }

  [[nodiscard]] bool wants_sound() const { return !options_.no_audio && !options_.segment; }

  void open_output(FileLedger& files) {
    OutputOptions output = options_.output;
    output.size = presenter_.framing().output_size();
    output.rows_per_line = presenter_.scan_lines().rows_per_line();
    output.rate = timeline_.rate().value_or(info_.rate);
    const bool ticks_from_the_start = timeline_.rate() && !timeline_.has_late_first_tick();
    output.time_base = time_base_ =
        ticks_from_the_start ? timeline_.rate()->inverse() : info_.time_base;
    output.bytes.signal_number = &interruption_.signal_number();
    output.target = options_.monitor.kernels.target;
    output.threads = options_.monitor.threads;
    output.makes_folder |= options_.segment.has_value();
    output.keeps_length_at_one_rate =
        (info_.may_have_pull_down || info_.is_live) && !timeline_.rate();
    const bool is_cut_short = options_.frames || options_.excerpt.duration_s;
    const double length_s =
        timeline_.expected_length_s(info_.duration_s, info_.rate).value_or(HUGE_VAL);
    if (!options_.segment)
      output.extras = extras_of(options_, input_, is_cut_short ? length_s : HUGE_VAL);
    output.sound_is_whole = timeline_.is_whole() && options_.excerpt.sound_delay_s == 0;
    if (wants_sound()) output.sounds = sounds_for(output, input_);
    output_ = Output::open(output, files);
    writes_sound_ = !output_->sound_requests().empty();
  }

  void begin_input() {
    const double end_s = timeline_.end_s();
    const OutputFormat format = options_.output.format;
    input_.begin({.from_s = timeline_.read_from_s(),
                  .sounds = output_->sound_requests(),
                  .sound_from_s = timeline_.start_s(),
                  .sound_until_s = std::isinf(end_s) ? std::nullopt : std::optional(end_s),
                  .minds_lost_sound = wants_sound() && is_a_film(format),
                  .minds_late_tracks =
                      !options_.segment && !is_a_picture(format) && format != OutputFormat::kNull,
                  .marks_end_of_pictures = true});
    feed_.emplace(input_, *output_, own_thread_if_spare(options_.monitor.threads));
  }

  // Returns whether the input or the excerpt ran out, as against the count of frames.
  bool take_steps() {
    Progress progress(
        label_, timeline_.expected_length_s(info_.duration_s, info_.rate),
        options_.reports_progress ? Progress::Reader::kProgram : Progress::Reader::kPerson);
    bool ran_out = false;
    while (!ran_out && interruption_.signal_number() == 0 && !timeline_.has_all_frames()) {
      const Step step = timeline_.rate() ? step_by_clock() : step_by_source();
      presenter_.clock().play_to(step.exposed_at_s);
      if (step.action == Step::kExpose) presenter_.expose();
      if (step.action == Step::kWrite) write_frame(step);
      ran_out = step.action == Step::kEnd;
      progress.update(timeline_.frames_written(),
                      timeline_.written_until_s() - timeline_.start_s());
    }
    return ran_out;
  }

  // Returns the signal that cut it short, or 0.
  int finish_sound(bool ran_out) {
    const bool is_whole = ran_out && interruption_.signal_number() == 0;
    const double until_s =
        is_whole ? timeline_.end_s() : std::min(timeline_.written_until_s(), timeline_.end_s());
    if (timeline_.frames_written() > 0) {
      output_->end_pictures();
      feed_->pass_rest_of_sound(until_s);
    }
    feed_->finish(until_s);
    return interruption_.signal_number();
  }

  bool show_next_frame() {
    std::optional<VideoFrame> frame = feed_->next_frame();
    if (!frame) return false;
    const double time_s = frame->time_s;
    media_.show(std::move(*frame), time_s);
    starts_after_last_frame_ = feed_->has_no_more_frames() &&
                               feed_->frame_lasts_until_s() <= timeline_.start_s() + kSameTimeS;
    if (starts_after_last_frame_ || (!options_.no_audio && is_a_film(options_.output.format)))
      feed_->hold_last_frame();
    return true;
  }

  Step step_by_source() {
    if (timeline_.has_ended_by(feed_->frame_lasts_until_s()) || !show_next_frame())
      return {Step::kEnd};
    if (starts_after_last_frame_) {
      timeline_.go_by_clock(info_.rate);
      return step_by_clock();
    }
    return timeline_.step_for_frame(media_.frames().frame().time_s, feed_->frame_lasts_until_s());
  }

  Step step_by_clock() {
    if (timeline_.tick_is_past_the_end()) return {Step::kEnd};
    while (feed_->frame_lasts_until_s() <= timeline_.tick_shows_until_s()) {
      if (!show_next_frame()) return {Step::kEnd};
    }
    if (info_.is_still || feed_->has_no_more_frames())
      feed_->pass_sound_until(timeline_.tick_time_s() + 1 / timeline_.rate()->value());
    if (info_.is_still) {
      if (!timeline_.tick_is_run_in() && timeline_.tick_shows_until_s() >= still_ends_s())
        return {Step::kEnd};
      media_.frames().set_subtitle_time(timeline_.tick_time_s());
    }
    return timeline_.step_for_tick();
  }

  // A cover lasts as long as its music, whose stated length may be only a guess.
  [[nodiscard]] double still_ends_s() const {
    if (!info_.has_sound() || options_.frames) return HUGE_VAL;
    if (writes_sound_) return feed_->sound_ends_s().value_or(HUGE_VAL);
    const bool has_enough = timeline_.frames_written() > 0 && std::isinf(timeline_.end_s());
    return info_.duration_s.value_or(has_enough ? 0 : HUGE_VAL);
  }

  // The null format is for timing, so it computes every pixel.
  [[nodiscard]] bool last_frame_will_do() {
    return info_.is_still && !shutter_s_ && options_.excerpt.subtitles.empty() &&
           options_.output.format != OutputFormat::kNull && presenter_.is_at_rest() &&
           !media_.monitor().mode().interlaced();
  }

  void write_frame(const Step& step) {
    const bool draws = !last_frame_will_do();
    if (draws) presenter_.expose();
    hand_on_frame();
    if (draws) presenter_.start_drawing(output_->canvas(), shutter_s_);
    being_drawn_ = step;
    // A live source may keep the next frame waiting.
    if (!info_.is_seekable) hand_on_frame();
  }

  // A frame is drawn while the next is being read, converted and planned.
  void hand_on_frame() {
    presenter_.finish_drawing();
    if (const std::optional<Step> step = std::exchange(being_drawn_, std::nullopt))
      output_->write_frame(step->from_s - timeline_.start_s(), step->until_s - step->from_s);
  }

  void check_has_frames(int signal_number) const {
    if (timeline_.frames_written() > 0) return;
    if (signal_number != 0) throw Error("interrupted before the first frame");
    throw Error("{}: has no picture from --start {} on; it ends at {:.3f} s",
                shown_path(input_.name()), timeline_.start_s(),
                info_.is_still ? info_.duration_s.value_or(timeline_.tick_time_s())
                               : feed_->frame_lasts_until_s());
  }

  const RenderOptions& options_;
  std::string label_;
  Input& input_;
  const InputInfo& info_;
  Interruption interruption_;  // Outlives the output, which has a file to clear away.
  std::unique_ptr<Output> output_;
  MediaPresenter media_;  // Its threads draw on the output's canvas, so they end first.
  Presenter& presenter_;
  Timeline timeline_;
  std::optional<double> shutter_s_;
  Ratio time_base_;
  bool writes_sound_ = false;
  bool starts_after_last_frame_ = false;
  std::optional<RenderFeed> feed_;
  std::optional<Step> being_drawn_;
};

}  // namespace

int render_once(const RenderOptions& options, const Settings& settings, FileLedger& files,
                const Attempt& attempt) {
  // Taken first, so that an edit during the render makes the segment stale.
  const Ingredients ingredients = options.segment ? ingredients_of(options) : Ingredients{};
  Input input(options.input, input_options(options, settings));
  const std::optional<OutputFile> receipt_file =
      files.claim_if_named(options.segment ? SegmentReceipt::path_for(options.output.path) : "",
                           {.role = "the segment's receipt", .makes_folder = true});
  Rendering rendering(options, settings, input, files, attempt);
  if (const int signal_number = rendering.run(); signal_number != 0)
    return kSignalStatus + signal_number;
  if (receipt_file) rendering.receipt(ingredients).write(*receipt_file, options.output.path);
  return 0;
}

int run_render(const RenderOptions& options, FileLedger& files, const Batch& batch) {
  note_reads(options, files);
  const Settings settings =
      batch.settings != nullptr ? *batch.settings : chosen_settings(options.monitor);
  if (options.output.format == OutputFormat::kCvbs)
    return render_signal(options, settings, files, batch.label);
  return options.most_bytes ? render_to_fit(options, settings, files, batch.label)
                            : render_once(options, settings, files, {batch.label});
}

}  // namespace flyback
