#include "pipeline/television/burst_lock.h"

#include <algorithm>

namespace flyback::television {
namespace {

using Colour = std::complex<double>;

// From the TDA8362's sheet: 26 dB of control, and a killer at 30 to 38 dB under the usual burst.
constexpr double kLeastColourGain = 0.5;
constexpr double kMostColourGain = 10;
constexpr double kKillerDb = -34;
// Tuning choices. Noise has no steady phase, and must not pass for a weak burst.
constexpr double kLeastCoherence = 0.25;
constexpr double kBurstLoopLines = 12;
constexpr double kCatchingHz = 1000;  // The sheet has 300 or more.

constexpr int kFirstLineWithBurst = 7;
constexpr int kLastLinesWithoutBurst = 5;

Colour burst_at(const float* volts, int gate) {
  std::array<float, 4> sums{};
  for (int i = gate; i < gate + kBurstGateSamples; ++i) sums[i & 3] += volts[i];
  return Colour(sums[1] - sums[3], sums[0] - sums[2]) * (2.0 / kBurstGateSamples);
}

}  // namespace

// PAL's burst is 45 degrees short of -U on the lines whose V is positive, and beyond on the others.
void BurstLock::remove_swing(Colour turn) {
  double ident = 0;
  for (std::size_t i = 1; i < bursts_v_.size(); ++i)
    ident += (i % 2 == 0 ? -1 : 1) * (bursts_v_[i] * std::conj(bursts_v_[i - 1] * turn)).imag();
  const Colour swing = std::polar(1.0, kPi / 4);
  for (std::size_t i = 0; i < bursts_v_.size(); ++i) {
    const bool positive = (i % 2 == 0) == (ident > 0);
    lines_[i].v_sign = positive ? 1 : -1;
    bursts_v_[i] *= positive ? swing : std::conj(swing);
  }
}

void BurstLock::lock(const Field& field, const SyncSeparator& sync) {
  const float* volts = field.has_separate_chroma ? field.chroma_v.data() : field.volts.data();
  const int end = field.lines - kLastLinesWithoutBurst;
  bursts_v_.assign(static_cast<std::size_t>(field.lines), 0);
  lines_.assign(static_cast<std::size_t>(field.lines), {});

  // Bursts two lines apart are alike in both standards, but for the subcarrier's error.
  Colour likeness = 0;
  double power = 0;
  for (int number = kFirstLineWithBurst; number < end; ++number) {
    bursts_v_[number] = burst_at(volts, sync.line(number).burst_gate);
    likeness += bursts_v_[number] * std::conj(bursts_v_[number - 2]);
    power += std::norm(bursts_v_[number]);
  }
  const double burst_v = std::sqrt(std::abs(likeness) / (end - kFirstLineWithBurst - 2));
  const double share = burst_v * sync.gain() / field.figures().burst_v;
  const double error_hz = std::arg(likeness) / (4 * kPi) * field.figures().line_hz();
  has_colour_ = share > from_db(kKillerDb) && std::abs(likeness) > kLeastCoherence * power &&
                std::abs(error_hz) < kCatchingHz;
  if (!has_colour_) return;

  const double gain = sync.gain() * std::clamp(1 / share, kLeastColourGain, kMostColourGain);
  const Colour turn = std::polar(1.0, std::arg(likeness) / 2);  // In a line.
  if (field.standard == Standard::kPal) remove_swing(turn);
  Colour oscillator = 0;
  for (int number = kFirstLineWithBurst; number < field.lines; ++number) {
    oscillator = oscillator * turn * (1 - 1 / kBurstLoopLines) + bursts_v_[number];
    const double size = std::sqrt(std::norm(oscillator));
    if (size > 0) lines_[number].correction = std::conj(oscillator) * (-gain / size);
  }
}

}  // namespace flyback::television
