// A decoder's subcarrier oscillator, with its colour control, its killer and PAL's ident.
//
// Colours are complex numbers, U + jV. The loop locks afresh in each vertical interval, so the
// killer has no hysteresis.
#pragma once

#include <complex>
#include <vector>

#include "pipeline/television/sync_separator.h"

namespace flyback::television {

class BurstLock {
 public:
  struct Line {
    // Turns a colour as the sample clock sees it into the one that was sent, in volts. It is 0 if
    // the colour is killed.
    std::complex<double> correction;
    double v_sign = 1;
  };

  void lock(const Field& field, const SyncSeparator& sync);

  [[nodiscard]] const Line& line(int number) const { return lines_[number]; }
  [[nodiscard]] bool has_colour() const { return has_colour_; }

 private:
  void remove_swing(std::complex<double> turn);

  std::vector<std::complex<double>> bursts_v_;
  std::vector<Line> lines_;
  bool has_colour_ = false;
};

}  // namespace flyback::television
