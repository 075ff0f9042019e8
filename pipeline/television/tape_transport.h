// The moving parts of a VHS recorder, and the state of its tape: what goes wrong on each line.
//
// Two heads take turns to read a track, which holds one field. They switch a few lines before
// vertical sync, so the foot of each field is read by the next field's head:
//
//   field   | sync |         picture          | sync |         picture          |
//   track  ... n                          | n + 1                           | n + 2 ...
//
// Nothing is remembered: all is a function of seed, track and line. Only the place of the switch
// is from SMPTE 32M. Every other figure is a tuning choice.
#pragma once

#include <cstdint>

#include "pipeline/base/settings.h"

namespace flyback::television {

// SMPTE 32M allows 5 to 8.
inline constexpr double kHeadSwitchLinesBeforeSync = 6.7;

struct Dropout {
  double start = 0;      // As a share of the line.
  double length_us = 0;  // 0 for none.
  bool concealed = false;
};

struct TapeLine {
  std::uint64_t seed = 0;
  std::uint64_t seed_before = 0;  // That of the line before.
  double late_us = 0;
  double luma_noise_v = 0;  // Of one copy.
  // How far the FM carrier has sunk under the demodulator's threshold, from 0 to 1.
  double carrier_lost = 0;
  double colour_gain = 1;
  double colour_noise_v = 0;
  double colour_turn_rad = 0;        // Of the whole line.
  double colour_turn_noise_rad = 0;  // Along it.
  Dropout dropout;
};

class TapeTransport {
 public:
  TapeTransport(const TapeSettings& tape, std::uint64_t seed, double lines_per_track);

  // `line` counts from the switch to this track's head.
  [[nodiscard]] TapeLine at(std::int64_t track, double line) const;

 private:
  [[nodiscard]] double late_us(std::int64_t track, double line) const;
  [[nodiscard]] double off_track(std::int64_t track, double line) const;
  [[nodiscard]] Dropout dropout(std::uint64_t line_seed) const;

  std::uint64_t seed_;
  double lines_per_track_;
  double wear_;      // From 0 to 1.
  double tracking_;  // The same.
  double generations_;
  double narrowness_;  // 1 at SP. Slower tape has narrower tracks, which make all faults worse.
};

}  // namespace flyback::television
