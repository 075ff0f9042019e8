// A Link answers the slow circuits from a formula, and a LineSampler gives the chain samples. Both
// must be the same signal.
#include <doctest/doctest.h>

#include <numeric>

#include "pipeline/signal/line_sampler.h"
#include "pipeline/signal/rgb_link.h"

namespace flyback {
namespace {

constexpr double kFineStepNs = 0.5;

// VGA, with a bar of colour from column 200 to 399.
class BarOnAWire {
 public:
  explicit BarOnAWire(const SignalSettings& wire)
      : mode_(parse_mode("640x480@60")), codes_(mode_.size()), link_(mode_, wire, 1) {
    for (int y = 0; y < mode_.size().height; ++y) {
      for (int x = 200; x < 400; ++x) codes_.set(x, y, {255, 160, 40});
    }
    link_.show(codes_.view(1));
  }

  RgbLink& at_line(int number) {
    while (link_.line().number != number) link_.next_line();
    return link_;
  }
  // The present line, from H-sync.
  std::vector<float> samples_v(int channel, double step_ns) {
    const int lead = LineSampler::reach(link_.line().wire, step_ns);
    const int count = floor_to_int(mode_.line_ns() / step_ns);
    LineSampler sampler(kernels_, mode_, link_.line().wire, step_ns, count + 2 * lead, 1);
    sampler.begin(link_.line(), codes_.view(1), -lead * step_ns);
    const float* row = sampler.volts()[channel] + lead;
    return {row, row + count};
  }

 private:
  kernels::KernelSet kernels_;
  Mode mode_;
  PictureBuffer codes_;
  RgbLink link_;
};

double mean_over(const std::vector<float>& volts, Interval pulse) {
  const auto first = volts.begin() + round_to_int(pulse.begin_ns / kFineStepNs);
  const auto end = volts.begin() + round_to_int(pulse.end_ns / kFineStepNs);
  return std::accumulate(first, end, 0.0) / static_cast<double>(end - first);
}

TEST_CASE("a link's means and crossings are those of its samples") {
  for (const SignalSettings& wire :
       {SignalSettings{}, SignalSettings{.offset_v = 0.3, .edge_ns = 60},
        SignalSettings{.amplitude_v = 1, .sync = SyncKind::kGreen, .cable_m = 30},
        SignalSettings{.edge_ns = 200, .sync = SyncKind::kGreen, .cable_m = 100}}) {
    INFO(wire.edge_ns, " ns edges, ", wire.cable_m, " m");
    BarOnAWire bar(wire);
    // A line of V-sync, and one of the picture. The pulses take in the sync's and the bar's edges.
    for (const int line : {1, 100}) {
      RgbLink& link = bar.at_line(line);
      for (int c = 0; c < 3; ++c) {
        const std::vector<float> volts = bar.samples_v(c, kFineStepNs);
        for (const Interval pulse :
             {Interval{3500, 4200}, {3900, 4600}, {13500, 14200}, {21500, 22200}})
          CHECK(std::abs(link.mean_v(pulse)[c] - mean_over(volts, pulse)) < 2e-3);
      }
    }
    const auto threshold_v = as_float(wire.offset_v + 0.35);
    const std::vector<float> red_v = bar.samples_v(0, kFineStepNs);
    const auto is_above = [&](float volts) { return volts > threshold_v; };
    const auto first = std::find_if(red_v.begin(), red_v.end(), is_above) - red_v.begin();
    const auto end = red_v.rend() - std::find_if(red_v.rbegin(), red_v.rend(), is_above);
    const Interval seen = bar.at_line(100).time_above({threshold_v, threshold_v, threshold_v});
    // A crossing is found to a quarter of a pixel, which is 10 ns.
    CHECK(std::abs(seen.begin_ns - static_cast<double>(first) * kFineStepNs) < 5);
    CHECK(std::abs(seen.end_ns - static_cast<double>(end) * kFineStepNs) < 5);
  }
}

TEST_CASE("a link's noise is as strong in its samples as in its means") {
  BarOnAWire bar({.noise_v = 0.05});
  const double pixel_ns = parse_mode("640x480@60").pixel_ns();
  constexpr int kPixels = 16;
  constexpr int kLines = 500;
  double of_samples = 0;
  double of_means = 0;
  double of_green = 0;
  for (int line = 0; line < kLines; ++line) {
    const RgbLink& link = bar.at_line(line);
    const std::vector<float> volts = bar.samples_v(1, pixel_ns);
    of_samples += square(std::accumulate(&volts[100], &volts[100 + kPixels], 0.0) / kPixels);
    of_means += square(link.mean_v({100 * pixel_ns, (100 + kPixels) * pixel_ns})[1]);
    of_green += square(link.green_noise_v(0, kPixels * pixel_ns));
  }
  // The mean of 16 has a quarter of the noise, and 500 lines estimate that within 10%.
  for (const double squares : {of_samples, of_means, of_green})
    CHECK(std::abs(std::sqrt(squares / kLines) / (0.05 / 4) - 1) < 0.1);
}

}  // namespace
}  // namespace flyback
