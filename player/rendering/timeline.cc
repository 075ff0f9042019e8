#include "player/rendering/timeline.h"

#include <algorithm>

namespace flyback {
namespace {

std::int64_t most_frames_of(const Timeline::Request& request) {
  if (request.is_one_picture) return 1;
  return request.frames.value_or(request.source_has_no_length && !request.duration_s ? 1
                                                                                     : INT64_MAX);
}

}  // namespace

Ratio ratio_near(double value) {
  // Television's rates are whole numbers over 1001, and people round them.
  const int ntsc = round_to_int(value * 1.001);
  if (ntsc % 6 == 0 && std::abs(ntsc / 1.001 / value - 1) < 1e-5) return {ntsc * 1000, 1001};
  Ratio best = {round_to_int(value), 1};
  for (int denominator = 2; denominator <= 1000 && best.value() != value; ++denominator) {
    const Ratio trial = {round_to_int(value * denominator), denominator};
    if (std::abs(trial.value() - value) < std::abs(best.value() - value)) best = trial;
  }
  return best;
}

Timeline::Timeline(Request request)
    : request_(std::move(request)),
      most_frames_(most_frames_of(request_)),
      end_s_(start_s() + request_.duration_s.value_or(INFINITY)),
      first_written_s_(start_s()) {
  if (rate() && request_.frames)
    end_s_ = std::min(end_s_, start_s() + request_.first_tick_after_s +
                                  static_cast<double>(most_frames_) / rate()->value());
}

void Timeline::plan_run_in(const RunIn& run_in, double first_appears_s) {
  expose_from_s_ = std::max(first_appears_s - run_in.exposed_for_s, 0.0);
  read_from_s_ = run_in.from_the_start ? 0 : expose_from_s_;
  if (!rate()) return;
  // Whole ticks, and none before the source begins.
  const double wanted =
      std::ceil((run_in.exposed_for_s - request_.segment.from_s) * rate()->value());
  tick_ = -std::llround(std::min(wanted, std::floor((start_s() + kSameTimeS) * rate()->value())));
  read_from_s_ = std::min(read_from_s_, tick_time_s());
}

bool Timeline::is_before_segment(double time_s) const {
  return time_s < first_wanted_s() - kSameTimeS;
}

bool Timeline::is_after_segment(double time_s) const {
  return time_s >= start_s() + request_.segment.until_s - kSameTimeS;
}

bool Timeline::has_ended_by(double time_s) const {
  return time_s >= end_s_ - kSameTimeS && may_end();
}

// A frame is exposed when it appears, which may be long before the excerpt starts.
Timeline::Step Timeline::step_for_frame(double time_s, double until_s) {
  const double from_s = std::max(time_s, start_s());
  if (is_after_segment(from_s)) return {Step::kEnd};
  if (until_s > start_s() + kSameTimeS && !is_before_segment(from_s))
    return write(time_s, from_s, std::min(until_s, end_s_));
  return {until_s > expose_from_s_ ? Step::kExpose : Step::kPassOver, time_s};
}

void Timeline::go_by_clock(Ratio rate) { request_.rate = rate; }

double Timeline::tick_time_s() const {
  return start_s() + request_.first_tick_after_s + static_cast<double>(tick_) / rate()->value();
}

double Timeline::tick_margin_s() const { return std::min(kSameTimeS, 0.25 / rate()->value()); }

bool Timeline::tick_is_past_the_end() const {
  return (tick_time_s() >= end_s_ - tick_margin_s() && may_end()) ||
         (!tick_is_run_in() && is_after_segment(tick_time_s()));
}

Timeline::Step Timeline::step_for_tick() {
  const double time_s = tick_time_s();
  const bool is_wanted = !tick_is_run_in() && !is_before_segment(time_s);
  ++tick_;
  return is_wanted ? write(time_s, time_s, time_s + 1 / rate()->value())
                   : Step{Step::kExpose, time_s};
}

Timeline::Step Timeline::write(double exposed_at_s, double from_s, double until_s) {
  if (frames_written_++ == 0) first_written_s_ = from_s;
  written_until_s_ = until_s;
  return {Step::kWrite, exposed_at_s, from_s, until_s};
}

bool Timeline::is_whole() const { return start_s() == 0 && std::isinf(end_s_) && !request_.frames; }

std::optional<double> Timeline::expected_length_s(std::optional<double> source_s,
                                                  Ratio source_rate) const {
  double length_s = std::min(end_s_, source_s.value_or(INFINITY)) - start_s();
  if (most_frames_ != INT64_MAX) {
    length_s = std::min(length_s,
                        static_cast<double>(most_frames_) / rate().value_or(source_rate).value());
  }
  return std::isinf(length_s) ? std::nullopt : std::optional(length_s);
}

}  // namespace flyback
