#include "pipeline/board/logic_pins.h"

#include <utility>

#include "pipeline/signal/edges.h"

namespace flyback {

const std::uint8_t* LogicPins::along(const LineWindow& window, const LinePlan& line,
                                     const Osd* osd) {
  first_pixel_ = window.first_pixel();
  if (std::exchange(is_any_high_, false)) of_pixels_.clear();
  of_pixels_.resize(static_cast<std::size_t>(window.pixels()) + kernels::kMaxLanes);
  if (osd != nullptr) draw_menu(window, line, *osd);
  hold(line.held);
  blank(window, line.pulses.line_blanking);
  // Finer steps show the chip's delays as they are.
  const Interval field_blanking = line.pulses.field_blanking;
  if (window.at_pixel_rate() && !field_blanking.empty()) {
    const double pixel_ns = mode_.pixel_ns();
    blank(window, {std::round(field_blanking.begin_ns / pixel_ns) * pixel_ns,
                   std::min(field_blanking.end_ns, mode_.line_ns())});
  }

  if (!is_any_high_ && field_blanking.empty()) return nullptr;
  if (window.at_pixel_rate()) return of_pixels_.data();
  spread_over_steps(window, field_blanking);
  return of_steps_.data();
}

// The character generator counts from the flyback, not from the sync.
void LogicPins::draw_menu(const LineWindow& window, const LinePlan& line, const Osd& osd) {
  const std::span dots = osd.dots_on(mode_, line.link.number);
  if (dots.empty()) return;
  const int per_dot = Osd::pixels_per_dot(mode_);
  const int width = static_cast<int>(dots.size()) * per_dot;
  window.for_pixels(first_scan_pixel(mode_, line) + (scan_pixels(mode_) - width) / 2, width,
                    [&](int begin, int end, int offset) {
                      for (int i = begin; i < end; ++i)
                        of_pixels_[i] = dots[(offset + i - begin) / per_dot];
                      is_any_high_ = true;
                    });
}

void LogicPins::hold(HeldLogic held) {
  if (held.which == 0) return;
  for (std::uint8_t& pins : of_pixels_)
    pins = static_cast<std::uint8_t>((pins & ~held.which) | held.high);
  is_any_high_ = true;
}

void LogicPins::blank(const LineWindow& window, Interval pulse) {
  window.for_pixels(round_to_int(pulse.begin_ns / mode_.pixel_ns()),
                    round_to_int((pulse.end_ns - pulse.begin_ns) / mode_.pixel_ns()),
                    [&](int begin, int end, int /*offset*/) {
                      for (int i = begin; i < end; ++i) of_pixels_[i] |= kernels::kBlank;
                      is_any_high_ = true;
                    });
}

// The logic switches half-way through the video's edge.
void LogicPins::spread_over_steps(const LineWindow& window, Interval field_blanking) {
  const double lag_ns = std::min(ramp_length_ns(input_edge_ns_), mode_.pixel_ns()) / 2;
  of_steps_.resize(static_cast<std::size_t>(window.samples()) + kernels::kMaxLanes);
  for (int i = 0; i < window.samples(); ++i) {
    const auto time_ns = [&](double steps) { return window.start_ns() + steps * window.step_ns(); };
    const int pixel = floor_to_int((time_ns(i + 1) - lag_ns) / mode_.pixel_ns()) - first_pixel_;
    of_steps_[i] = of_pixels_[std::clamp(pixel, 0, window.pixels() - 1)];
    if (field_blanking.holds(wrap(time_ns(i + 0.5), mode_.line_ns())))
      of_steps_[i] |= kernels::kBlank;
  }
}

}  // namespace flyback
