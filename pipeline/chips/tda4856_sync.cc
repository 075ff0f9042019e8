#include "pipeline/chips/tda4856_sync.h"

namespace flyback::tda4856 {
namespace {

constexpr double kSliceAboveTipV = 0.12;
// Not in the sheet: the slicer sees the mean over stretches as long as its shortest pulse.
constexpr double kStretchNs = 250;
constexpr double kSyncDepthV = -GraphicsCard::kSyncOnGreenV;

// Until an edge has got this far.
double delay_ns(const InputVoltage& input, double share) {
  return input.response().is_sharp() ? 0 : input.response().reaches_ns(share);
}

}  // namespace

VideoSlicer::VideoSlicer(const InputVoltage& input, const Mode& mode, const SignalSettings& signal)
    : input_(input),
      is_noisy_(signal.noise_v > 0),
      clean_{delay_ns(input, 1 - kSliceAboveTipV / kSyncDepthV),
             mode.h.sync * mode.pixel_ns() + delay_ns(input, kSliceAboveTipV / kSyncDepthV)},
      sent_middle_ns_(mode.h.sync * mode.pixel_ns() / 2),
      porch_stretches_(ceil_to_int((mode.h.front + mode.h.back) * mode.pixel_ns() / kStretchNs)),
      line_stretches_(ceil_to_int(mode.line_ns() / kStretchNs)) {}

// Noise on the tip makes the pulse begin late or end early. On the porches it makes false ones.
SlicedSync VideoSlicer::slice(const CardLine& line) const {
  SlicedSync sync = {.pulse = clean_, .broad_share = line.vertical_sync ? 1.0 : 0.0};
  if (is_noisy_) {
    int stretch = 0;
    const auto next_noise_v = [&] { return input_.green_noise_v(stretch++, kStretchNs); };
    const double edge_ns_per_v = kStretchNs / kSyncDepthV;
    double at_ns = clean_.begin_ns + next_noise_v() * edge_ns_per_v;
    while (at_ns < clean_.end_ns && next_noise_v() > kSliceAboveTipV) at_ns += kStretchNs;
    sync.pulse.begin_ns = at_ns;
    do at_ns += kStretchNs;
    while (at_ns < clean_.end_ns && next_noise_v() <= kSliceAboveTipV);
    sync.pulse.end_ns = std::min(at_ns, clean_.end_ns - next_noise_v() * edge_ns_per_v);
    for (int i = 0; i < porch_stretches_; ++i)
      sync.has_false_pulses |= kSyncDepthV + next_noise_v() <= kSliceAboveTipV;
    for (int i = 0; i < line_stretches_ && line.vertical_sync; ++i)
      sync.broad_share -= next_noise_v() > kSliceAboveTipV ? 1.0 / line_stretches_ : 0;
  }
  sync.late_ns = (sync.pulse.begin_ns + sync.pulse.end_ns) / 2 - sent_middle_ns_;
  return sync;
}

// Fitted to the sheet's four values, from 15.625 to 100 kHz.
double integration_ns(double oscillator_khz) { return 900 + 290e3 / oscillator_khz; }

}  // namespace flyback::tda4856
