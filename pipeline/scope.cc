#include "pipeline/scope.h"

#include <algorithm>
#include <numeric>

#include "pipeline/base/error.h"
#include "pipeline/base/text.h"
#include "pipeline/board/output_stage.h"
#include "pipeline/television_scope.h"

namespace flyback {
namespace {

// clang-format off
constexpr std::array<Probe, 35> kProbes = {{
    {"cvbs", Probe::kCvbs, 0, "V", "the decoder's input, on any link but RGB"},
    {"luma", Probe::kLuma, 0, "V", "its brightness, after the notch or the comb"},
    {"chroma", Probe::kChroma, 0, "V", "its colour, still on the subcarrier"},
    {"input.r", Probe::kInput, 0, "V", "the card's red, before the coupling capacitor"},
    {"input.g", Probe::kInput, 1, "V", "the card's green"},
    {"input.b", Probe::kInput, 2, "V", "the card's blue"},
    {"preamp.r", Probe::kPreamp, 0, "V", "the preamplifier's output 1"},
    {"preamp.g", Probe::kPreamp, 1, "V", "the preamplifier's output 2"},
    {"preamp.b", Probe::kPreamp, 2, "V", "the preamplifier's output 3"},
    {"cathode.r", Probe::kCathode, 0, "V", "the red cathode"},
    {"cathode.g", Probe::kCathode, 1, "V", "the green cathode"},
    {"cathode.b", Probe::kCathode, 2, "V", "the blue cathode"},
    {"beam.r", Probe::kBeam, 0, "uA", "the red beam's current"},
    {"beam.g", Probe::kBeam, 1, "uA", "the green beam's current"},
    {"beam.b", Probe::kBeam, 2, "uA", "the blue beam's current"},
    {"fbr.r", Probe::kFeedback, 0, "V", "the preamplifier's FB/R1: its black-level DAC, or the red cathode's feedback"},
    {"fbr.g", Probe::kFeedback, 1, "V", "its FB/R2, for green"},
    {"fbr.b", Probe::kFeedback, 2, "V", "its FB/R3, for blue"},
    {"lim", Probe::kLim, 0, "V", "the beam limiter's pin"},
    {"ewdrv", Probe::kEwdrv, 0, "V", "the TDA4856's east-west drive"},
    {"ascor", Probe::kAscor, 0, "V", "the TDA4856's asymmetric correction"},
    {"focus", Probe::kFocus, 0, "V", "the TDA4856's focus parabolas"},
    {"vout", Probe::kVout, 0, "mA", "the TDA4856's differential vertical current"},
    {"eht", Probe::kEht, 0, "kV", "the anode"},
    {"hdrv", Probe::kHdrv, 0, "%", "the share of the line for which the line drive is off"},
    {"bdrv", Probe::kBdrv, 0, "%", "the B+ drive's duty cycle, as a share of its final one"},
    {"hpll2", Probe::kHpll2, 0, "V", "the TDA4856's soft-start capacitor"},
    {"clbl", Probe::kClbl, 0, "V", "the TDA4856's clamp and vertical blanking pulses"},
    {"hunlock_v", Probe::kHunlockVolts, 0, "V", "its HUNLOCK pin, with a pull-up to 5 V"},
    {"hsync", Probe::kHsync, 0, "", "1 during H-sync, whatever its polarity"},
    {"vsync", Probe::kVsync, 0, "", "1 during V-sync, whatever its polarity"},
    {"clamp", Probe::kClamp, 0, "", "the input clamp pulse"},
    {"blank", Probe::kBlank, 0, "", "horizontal or vertical blanking"},
    {"fblk", Probe::kFblk, 0, "", "the OSD's fast blanking"},
    {"hunlock", Probe::kHunlock, 0, "", "1 while the TDA4856 is out of lock or in protection"}}};
// clang-format on

// Fine enough to place each edge within half a percent of a pixel.
double fine_step_ns(const Mode& mode) {
  return std::min(mode.pixel_ns() < 10 ? 0.125 : 0.25, mode.pixel_ns() / 2);
}

// Runs the video chain over part of a line, with enough before and after it to be exact.
class ProbeSampler {
 public:
  ProbeSampler(const Monitor& monitor, const CapturedField& field, double step_ns, int steps)
      : monitor_(monitor),
        field_(field),
        mode_(field.plan.mode),
        wire_(field.plan.lines.back().link.wire),
        design_(monitor.settings(), mode_, wire_, step_ns, Delay::kAsItIs),
        lead_(LineSampler::reach(wire_, step_ns) + design_.reach()),
        input_(monitor.kernels(), mode_, wire_, step_ns, steps + 2 * lead_, monitor.seed()),
        chain_(monitor.kernels(), design_, steps + 2 * lead_, monitor.seed()) {}

  void run(int line_number, double start_ns) {
    line_ = &field_.plan.lines[line_number];
    load_ = field_.loads[line_number];
    start_ns_ = start_ns;
    input_.begin(line_->link, field_.picture, start_ns - lead_ * design_.step_ns);
    chain_.run(*line_, input_, monitor_.circuit().osd());
  }

  // Over `count` steps from `first`. Slow signals and logic are taken at their middle.
  [[nodiscard]] double mean(const Probe& probe, int first, int count) const {
    if (probe.signal == Probe::kFeedback) {
      return line_->feedback_v[probe.channel].value_or(
          mean({.signal = Probe::kCathode, .channel = probe.channel}, first, count) /
          kOutputStageGain);
    }
    if (probe.signal > Probe::kBeam)
      return at(probe.signal, start_ns_ + (first + count / 2.0) * design_.step_ns);
    const float* row = row_at(probe) + lead_ + first;
    double sum = std::accumulate(row, row + count, 0.0);
    // That row has the level at each step's end, and the ramp to it takes part of the step.
    if (probe.signal == Probe::kInput)
      sum -= (row[count - 1] - row[-1]) * std::min(ramp_length_ns(wire_.edge_ns), design_.step_ns) /
             (2 * design_.step_ns);
    return sum / count;
  }

 private:
  [[nodiscard]] const float* row_at(const Probe& probe) const {
    switch (probe.signal) {
      case Probe::kInput:
        return input_.sent_v(probe.channel);
      case Probe::kPreamp:
        return chain_.preamp_v(probe.channel);
      case Probe::kCathode:
        return chain_.cathode_v(probe.channel);
      default:
        return chain_.beam_ua(probe.channel);
    }
  }

  [[nodiscard]] bool within(Interval pulse, double t_ns) const {
    return wrap(t_ns - pulse.begin_ns, mode_.line_ns()) < pulse.end_ns - pulse.begin_ns;
  }

  [[nodiscard]] double at(Probe::Signal signal, double t_ns) const {
    if (signal >= Probe::kHsync) return is_high(signal, t_ns) ? 1 : 0;
    if (signal == Probe::kLim) return line_->lim_v;
    if (signal == Probe::kEht) return load_.eht_kv;
    const Tda4856::Outputs& chip = line_->deflection;
    if (signal == Probe::kHdrv) return 100 * chip.hdrv_off_share;
    if (signal == Probe::kBdrv) return 100 * chip.bdrv_share;
    if (signal == Probe::kHpll2) return chip.hpll2_v;
    if (signal == Probe::kClbl) return chip.clbl_v(t_ns);
    if (signal == Probe::kHunlockVolts) return chip.hunlock_v(t_ns);
    if (!chip.vertical_running) return 0;
    const tda4856::Waveforms& waveforms = line_->waveforms;
    const bool awaits_trigger = chip.since_trigger_ns + t_ns < 0;
    const double ramp = awaits_trigger ? chip.retrace_from_ramp
                                       : std::min(chip.ramp + chip.ramp_per_ns * t_ns, 1.0);
    if (signal == Probe::kEwdrv)
      return waveforms.ewdrv_v(ramp, load_.hsmod_ua, chip.oscillator_khz);
    if (signal == Probe::kAscor) return waveforms.ascor_v(ramp);
    if (signal == Probe::kFocus) return waveforms.focus_v(ramp, across_scan(t_ns));
    const double moire = line_->link.field % 2 == 0 ? 0.5 : -0.5;
    return waveforms.vout_ma(ramp, load_.vsmod_ua) +
           moire * waveforms.vertical_moire() * tda4856::Waveforms::kNominalVoutMa;
  }

  // From -1 to +1 over the scan; the focus parabola holds its top during the flyback.
  [[nodiscard]] double across_scan(double t_ns) const {
    if (!line_->deflection.flyback()) return 0;
    const Interval flyback = line_->exact_flyback;
    const double flyback_ns = flyback.end_ns - flyback.begin_ns;
    // Out of lock, the oscillator runs through the card's line at a pace of its own.
    const double pace = line_->deflection.oscillator_khz / mode_.line_khz();
    const double early_ns = t_ns + line_->waveforms.focus_lead_ns(flyback_ns);
    const double into_scan_ns = wrap(pace * early_ns - flyback.end_ns, mode_.line_ns());
    return std::min(2 * into_scan_ns / (mode_.line_ns() - flyback_ns) - 1, 1.0);
  }

  [[nodiscard]] bool is_high(Probe::Signal signal, double t_ns) const {
    const bool has_sync = line_->link.wire.sync != SyncKind::kNone;
    const VideoPulses& pulses = line_->probed_pulses;
    switch (signal) {
      case Probe::kHsync:
        return has_sync && t_ns < mode_.h.sync * mode_.pixel_ns();
      case Probe::kVsync:
        return has_sync && line_->link.vertical_sync;
      case Probe::kClamp:
        return within(pulses.clamp, t_ns);
      case Probe::kBlank:
        return within(pulses.line_blanking, t_ns) || pulses.field_blanking.holds(t_ns);
      case Probe::kFblk:
        return (chain_.pins().at(t_ns) & kernels::kFastBlank) != 0;
      default:
        return line_->deflection.hunlock;
    }
  }

  const Monitor& monitor_;
  const CapturedField& field_;
  const Mode& mode_;
  SignalSettings wire_;
  VideoDesign design_;
  int lead_;
  LineSampler input_;
  VideoChain chain_;
  const LinePlan* line_ = nullptr;
  LineLoad load_;
  double start_ns_ = 0;
};

}  // namespace

std::span<const Probe> probes() { return kProbes; }

const Probe& find_probe(std::string_view name) {
  return kProbes[choose_name(name, names_of(kProbes), "a probe")];
}

Capture capture_line(const Monitor& monitor, const CapturedField& field,
                     std::span<const Probe> probes, int line, std::optional<double> step_ns) {
  if (probes_the_decoder(probes))
    return capture_decoder_line(monitor, field, probes, line, step_ns);
  const Mode& mode = field.plan.mode;
  if (line < -mode.v.first_active() || line >= mode.visible_lines()) {
    throw Error("line {} is not in a field of {}, which has lines 0 to {}", line, mode.name,
                mode.visible_lines() - 1);
  }
  // A step of the user's own is made up of fine ones, since it need not line up with the pixels.
  const double row_ns = step_ns.value_or(mode.pixel_ns());
  const int per_row = step_ns ? ceil_to_int(row_ns / fine_step_ns(mode) - 1e-9) : 1;
  const double rows = std::max(std::round(mode.line_ns() / row_ns), 1.0);
  if (rows * per_row > kMostScopeSteps) {
    throw Error("a step of {} ns cuts a line of {} into more than {} steps", row_ns, mode.name,
                kMostScopeSteps);
  }
  ProbeSampler sampler(monitor, field, row_ns / per_row, static_cast<int>(rows) * per_row);
  sampler.run(mode.v.first_active() + line, 0);

  Capture capture = {row_ns * 1e-3, {}};
  for (const Probe& probe : probes) {
    Trace& trace = capture.traces.emplace_back(Trace{probe, {}});
    for (int row = 0; row < static_cast<int>(rows); ++row)
      trace.values.push_back(sampler.mean(probe, row * per_row, per_row));
  }
  return capture;
}

Capture capture_field(const Monitor& monitor, const CapturedField& field,
                      std::span<const Probe> probes) {
  if (probes_the_decoder(probes)) return capture_decoder_field(monitor, field, probes);
  const Mode& mode = field.plan.mode;
  const int middle_pixel = mode.h.first_active() + mode.h.active / 2;
  Capture capture = {mode.line_ns() * 1e-3, {}};
  for (const Probe& probe : probes) capture.traces.push_back({probe, {}});
  ProbeSampler sampler(monitor, field, mode.pixel_ns(), 1);
  for (int line = 0; line < std::ssize(field.plan.lines); ++line) {
    sampler.run(line, middle_pixel * mode.pixel_ns());
    for (Trace& trace : capture.traces) trace.values.push_back(sampler.mean(trace.probe, 0, 1));
  }
  return capture;
}

}  // namespace flyback
