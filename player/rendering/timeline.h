// Which frames a render has, and when: its excerpt, its rate and its segment. It does no I/O.
//
// Times are the source's own, in seconds, unless they are said to be the output's, whose 0 is the
// start of the excerpt.
#pragma once

#include <cmath>

#include "io/media/frame.h"
#include "pipeline/front/presenter.h"

namespace flyback {

// Timestamps in whole milliseconds miss the time that a user types by half of one.
inline constexpr double kSameTimeS = 0.6e-3;

// The nearest fraction with a small denominator.
Ratio ratio_near(double value);

// The frames of a render that appear in [from_s, until_s) of its output.
struct Segment {
  std::string text{};
  double from_s = 0;
  double until_s = INFINITY;
};

class Timeline {
 public:
  struct Request {
    double start_s = 0;
    std::optional<double> duration_s{};
    std::optional<std::int64_t> frames{};
    bool is_one_picture = false;
    std::optional<Ratio> rate{};    // Empty for one frame to each of the source's.
    double first_tick_after_s = 0;  // After the start.
    Segment segment{};
    // Of a still without sound, which has only one frame unless more are asked for.
    bool source_has_no_length = false;
  };

  // What to do for one of the source's frames, or one tick of the clock.
  struct Step {
    enum Action { kPassOver, kExpose, kWrite, kEnd };
    Action action = kEnd;
    double exposed_at_s = 0;
    double from_s = 0;  // The time that a written frame stands for.
    double until_s = 0;
  };

  explicit Timeline(Request request);

  // The output's frames before the first that is wanted are not written, but the monitor must see
  // the last of them. `first_appears_s` is when the frame that shows at first_wanted_s() appeared.
  [[nodiscard]] double first_wanted_s() const { return start_s() + request_.segment.from_s; }
  void plan_run_in(const RunIn& run_in, double first_appears_s);
  [[nodiscard]] double read_from_s() const { return read_from_s_; }

  // Without a rate: whether a frame that appears at this time is past the end, and the step for
  // one.
  [[nodiscard]] bool has_ended_by(double time_s) const;
  Step step_for_frame(double time_s, double until_s);

  // Before any frame is written, for a source that has no more of its own.
  void go_by_clock(Ratio rate);

  // With a rate: the next tick's time, the latest frame that it shows, and its step.
  [[nodiscard]] double tick_time_s() const;
  [[nodiscard]] double tick_shows_until_s() const { return tick_time_s() + tick_margin_s(); }
  [[nodiscard]] bool tick_is_past_the_end() const;
  [[nodiscard]] bool has_late_first_tick() const { return request_.first_tick_after_s > 0; }
  [[nodiscard]] bool tick_is_run_in() const { return tick_ < 0; }
  Step step_for_tick();

  [[nodiscard]] const std::optional<Ratio>& rate() const { return request_.rate; }
  [[nodiscard]] double start_s() const { return request_.start_s; }
  // Infinite if only the source's own end ends it.
  [[nodiscard]] double end_s() const { return end_s_; }
  // Whether nothing is cut from the source.
  [[nodiscard]] bool is_whole() const;
  [[nodiscard]] bool has_all_frames() const { return frames_written_ >= most_frames_; }
  // For a progress bar.
  [[nodiscard]] std::optional<double> expected_length_s(std::optional<double> source_s,
                                                        Ratio source_rate) const;

  [[nodiscard]] std::int64_t frames_written() const { return frames_written_; }
  [[nodiscard]] double first_written_s() const { return first_written_s_; }
  [[nodiscard]] double written_until_s() const { return written_until_s_; }

 private:
  Step write(double exposed_at_s, double from_s, double until_s);
  [[nodiscard]] double tick_margin_s() const;
  [[nodiscard]] bool is_before_segment(double time_s) const;
  [[nodiscard]] bool is_after_segment(double time_s) const;
  // Even the shortest excerpt has one frame.
  [[nodiscard]] bool may_end() const { return frames_written_ > 0 || request_.segment.from_s > 0; }

  Request request_;
  std::int64_t most_frames_;
  double end_s_;
  double expose_from_s_ = 0;
  double read_from_s_ = 0;

  std::int64_t tick_ = 0;  // 0 is at the start of the excerpt.
  std::int64_t frames_written_ = 0;
  double first_written_s_;
  double written_until_s_ = 0;
};

}  // namespace flyback
