#pragma once

#include <vector>

#include "pipeline/board/line_plan.h"
#include "pipeline/firmware/osd.h"

namespace flyback {

// The preamplifier's OSD and blanking inputs along a line, as kernels/preamp.h numbers them.
class LogicPins {
 public:
  // `mode` must outlive it. `input_edge_ns` is the video's own edge time.
  LogicPins(const Mode& mode, double input_edge_ns) : mode_(mode), input_edge_ns_(input_edge_ns) {}

  // One byte for each sample, or null if all of them are low. Valid until the next call.
  const std::uint8_t* along(const LineWindow& window, const LinePlan& line, const Osd* osd);
  // At a time within the last window.
  [[nodiscard]] std::uint8_t at(double t_ns) const {
    return of_pixels_.at(floor_to_int(t_ns / mode_.pixel_ns()) - first_pixel_);
  }

 private:
  void draw_menu(const LineWindow& window, const LinePlan& line, const Osd& osd);
  void hold(HeldLogic held);
  void blank(const LineWindow& window, Interval pulse);
  void spread_over_steps(const LineWindow& window, Interval field_blanking);

  const Mode& mode_;
  double input_edge_ns_;
  int first_pixel_ = 0;
  bool is_any_high_ = false;
  std::vector<std::uint8_t> of_pixels_;
  std::vector<std::uint8_t> of_steps_;
};

}  // namespace flyback
