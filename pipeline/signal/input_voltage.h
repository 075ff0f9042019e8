#pragma once

#include "pipeline/base/numbers.h"
#include "pipeline/signal/graphics_card.h"
#include "pipeline/signal/step_response.h"

namespace flyback {

// The voltage at the monitor's video inputs during the card's present line, with edges, cable and
// noise, as the clamps and the comparators want it. It is worked out only where they look.
class InputVoltage {
 public:
  // `card` must outlive it. It must be made again for another mode or another signal.
  InputVoltage(const GraphicsCard& card, const SignalSettings& signal, std::uint64_t seed);

  // Link says what these give.
  [[nodiscard]] Triple mean_v(Interval pulse) const;
  [[nodiscard]] Interval time_above(const Triple& thresholds_v);
  [[nodiscard]] double green_noise_v(int stretch, double length_ns) const;

  [[nodiscard]] const StepResponse& response() const { return response_; }

 private:
  static constexpr int kPhases = 4;  // Of a pixel, for the time of a crossing.

  // The columns of a row from the first that is over a code to the last.
  struct Extent {
    std::uint64_t serial = 0;
    int code = -1;
    int begin = 0;
    int end = 0;
  };

  // Above the offset. Pixels count from this line's H-sync.
  [[nodiscard]] double sent_v(int channel, int pixel) const;
  [[nodiscard]] bool is_blank_between(int first_pixel, int last_pixel) const;
  [[nodiscard]] double noise_v(int source, int place) const;
  // At the end of this phase of the pixel, the most that any channel is over its threshold.
  [[nodiscard]] double excess_v(int pixel, int phase, const Triple& thresholds_v) const;
  [[nodiscard]] double crossing_ns(int pixel, const Triple& thresholds_v) const;
  [[nodiscard]] const Extent& extent_over(int code);

  const GraphicsCard& card_;
  SignalSettings signal_;
  std::uint64_t seed_;
  double pixel_ns_;
  StepResponse response_;
  int settling_pixels_;
  std::array<std::vector<double>, kPhases> taps_;  // The share of each pixel, from this one back.
  std::vector<Extent> extents_;
};

}  // namespace flyback
