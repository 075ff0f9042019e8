#include "pipeline/television_scope.h"

#include <algorithm>

#include "pipeline/base/error.h"

namespace flyback {
namespace {

using television::LineTaps;

bool is_in_the_decoder(const Probe& probe) {
  return probe.signal == Probe::kCvbs || probe.signal == Probe::kLuma ||
         probe.signal == Probe::kChroma;
}

Receiver& receiver_of(const Monitor& monitor) {
  if (monitor.receiver() == nullptr)
    throw Error("an RGB link has no decoder to probe; choose another link, such as composite");
  return *monitor.receiver();
}

LineTaps taps_of(const Monitor& monitor, int line) {
  const Mode& mode = decoded_mode_of(monitor);
  if (line < -mode.v.first_active() || line >= mode.visible_lines()) {
    throw Error("line {} is not in a field of {}, which has lines 0 to {}", line,
                monitor.mode().name, mode.visible_lines() - 1);
  }
  return receiver_of(monitor).television().taps(mode.v.first_active() + line);
}

double sample_at(const LineTaps& taps, const Probe& probe, int index) {
  const std::vector<float>& volts = probe.signal == Probe::kCvbs   ? taps.cvbs_v
                                    : probe.signal == Probe::kLuma ? taps.luma_v
                                                                   : taps.chroma_v;
  return volts[std::clamp(index, 0, static_cast<int>(volts.size()) - 1)];
}

// A Lanczos window. Straight lines between samples would lose up to 30% of the subcarrier.
double between_samples(const LineTaps& taps, const Probe& probe, double at) {
  constexpr int kLobes = 6;
  const auto sinc = [](double x) { return x == 0 ? 1 : std::sin(kPi * x) / (kPi * x); };
  double sum = 0;
  double weights = 0;
  for (int i = floor_to_int(at) - kLobes + 1; i <= floor_to_int(at) + kLobes; ++i) {
    const double weight = sinc(at - i) * sinc((at - i) / kLobes);
    sum += weight * sample_at(taps, probe, i);
    weights += weight;
  }
  return sum / weights;
}

double mean_over_step(const LineTaps& taps, const Probe& probe, int step, double step_ns) {
  constexpr int kPointsToASample = 4;
  const double samples = step_ns / taps.step_ns;
  const int points = ceil_to_int(kPointsToASample * samples);
  double sum = 0;
  for (int i = 0; i < points; ++i)
    sum += between_samples(taps, probe, taps.sync_edge + (step + (i + 0.5) / points) * samples);
  return sum / points;
}

}  // namespace

bool probes_the_decoder(std::span<const Probe> probes) {
  return std::any_of(probes.begin(), probes.end(), is_in_the_decoder);
}

const Mode& decoded_mode_of(const Monitor& monitor) {
  return receiver_of(monitor).television().mode();
}

Capture capture_decoder_line(const Monitor& monitor, const CapturedField& field,
                             std::span<const Probe> probes, int line,
                             std::optional<double> step_ns) {
  const LineTaps taps = taps_of(monitor, line);
  const int repeats = receiver_of(monitor).board_lines_to_a_line();
  const double row_ns = step_ns.value_or(taps.step_ns);
  const int rows = std::max(round_to_int(decoded_mode_of(monitor).line_ns() / row_ns), 1);
  if (rows > kMostScopeSteps)
    throw Error("a step of {} ns cuts a line into more than {} steps", row_ns, kMostScopeSteps);
  Capture capture = {row_ns * 1e-3, {}};
  for (const Probe& probe : probes) {
    std::vector<double>& values = capture.traces.emplace_back(Trace{probe, {}}).values;
    if (is_in_the_decoder(probe)) {
      for (int row = 0; row < rows; ++row) {
        values.push_back(step_ns ? mean_over_step(taps, probe, row, row_ns)
                                 : sample_at(taps, probe, round_to_int(taps.sync_edge) + row));
      }
      continue;
    }
    const std::optional<double> board_step_ns = repeats > 1 ? row_ns : step_ns;
    for (int part = 0; part < repeats; ++part) {
      const Capture board =
          capture_line(monitor, field, {&probe, 1}, repeats * line + part, board_step_ns);
      values.insert(values.end(), board.traces[0].values.begin(), board.traces[0].values.end());
    }
    const double last = values.back();
    values.resize(static_cast<std::size_t>(rows), last);
  }
  return capture;
}

Capture capture_decoder_field(const Monitor& monitor, const CapturedField& field,
                              std::span<const Probe> probes) {
  Receiver& receiver = receiver_of(monitor);
  const Mode& mode = decoded_mode_of(monitor);
  const int repeats = receiver.board_lines_to_a_line();
  const int lines = static_cast<int>(field.plan.lines.size()) / repeats;
  const int middle = mode.h.first_active() + mode.h.active / 2;
  Capture capture = {mode.line_ns() * 1e-3, {}};
  for (const Probe& probe : probes) {
    const Capture board =
        is_in_the_decoder(probe) ? Capture{} : capture_field(monitor, field, {&probe, 1});
    std::vector<double>& values = capture.traces.emplace_back(Trace{probe, {}}).values;
    for (int line = 0; line < lines; ++line) {
      if (is_in_the_decoder(probe)) {
        const LineTaps taps = receiver.television().taps(line);
        values.push_back(sample_at(taps, probe, round_to_int(taps.sync_edge) + middle));
      } else {
        values.push_back(board.traces[0].values[static_cast<std::size_t>(line) * repeats]);
      }
    }
  }
  return capture;
}

VectorCapture capture_vectors(const Monitor& monitor, std::optional<int> line) {
  constexpr int kLinesApart = 5;  // Odd, so that both of PAL's kinds of line are among them.
  const television::Format& format = receiver_of(monitor).channel().format;
  VectorCapture capture = {format.standard == television::Standard::kPal,
                           format.figures().white_v - format.figures().black_v,
                           {}};
  const int end = line ? *line + 1 : decoded_mode_of(monitor).visible_lines();
  for (int at = line.value_or(kLinesApart); at < end; at += kLinesApart) {
    const LineTaps taps = taps_of(monitor, at);
    for (std::size_t i = 0; i < taps.u.size(); ++i)
      capture.uv_v.push_back(
          {taps.u[i] * capture.black_to_white_v, taps.v[i] * capture.black_to_white_v});
  }
  return capture;
}

}  // namespace flyback
