#include "pipeline/chips/tda4856_sync.h"

#include "pipeline/signal/wire.h"

namespace flyback::tda4856 {
namespace {

constexpr double kSliceAboveTipV = 0.12;
// Not in the sheet: the slicer sees the mean over stretches as long as its shortest pulse.
constexpr double kStretchNs = 250;
constexpr double kSyncDepthV = -kSyncOnGreenV;

double sync_ns(const Mode& mode) { return mode.h.sync * mode.pixel_ns(); }
double porches_ns(const Mode& mode) { return (mode.h.front + mode.h.back) * mode.pixel_ns(); }

}  // namespace

VideoSlicer::VideoSlicer(const Link& input)
    : input_(input),
      clean_{input.edge_delay_ns(1 - kSliceAboveTipV / kSyncDepthV),
             sync_ns(input.mode()) + input.edge_delay_ns(kSliceAboveTipV / kSyncDepthV)},
      sent_middle_ns_(sync_ns(input.mode()) / 2),
      porch_stretches_(ceil_to_int(porches_ns(input.mode()) / kStretchNs)),
      line_stretches_(ceil_to_int(input.mode().line_ns() / kStretchNs)) {}

// Noise on the tip makes the pulse begin late or end early. On the porches it makes false ones.
SlicedSync VideoSlicer::slice() const {
  const LinkLine& line = input_.line();
  SlicedSync sync = {.pulse = clean_, .broad_share = line.vertical_sync ? 1.0 : 0.0};
  if (line.wire.noise_v > 0) {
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
