// What a VHS recorder's two channels do to a signal, as taps at four times the subcarrier.
//
// A copy of a copy passes through the same filters again, so any number of generations is one
// filter: the response of one, raised to that power.
#pragma once

#include <array>

#include "kernels/fir.h"
#include "kernels/television/tape_shelf.h"
#include "pipeline/base/settings.h"
#include "pipeline/television/standard.h"

namespace flyback::television {

struct TapeTaps {
  static constexpr int kReach = 48;  // The most taps on either side of the middle.

  std::array<float, 2 * kReach + 1> weights{};
  int first = 0;
  int count = 0;
  int stride = 1;

  [[nodiscard]] kernels::FirParams fir() const {
    return {.taps = {weights.data(), static_cast<std::size_t>(count)},
            .first = first,
            .stride = stride};
  }
};

struct TapeFormat {
  Standard standard = Standard::kNtsc;
  double line_samples = 0;
  TapeSpeed speed = TapeSpeed::kSp;
  int generations = 1;

  [[nodiscard]] bool pal() const { return standard == Standard::kPal; }
  [[nodiscard]] double samples_per_us() const { return figures_of(standard).samples_in(1); }
  bool operator==(const TapeFormat&) const = default;
};

struct TapeFilters {
  TapeFilters() = default;
  explicit TapeFilters(const TapeFormat& format);

  TapeTaps record;  // Takes luma from the composite signal.
  kernels::TapeShelfParams emphasis;
  kernels::TapeShelfParams de_emphasis;
  TapeTaps playback;    // The rest of luma's band, and all of it for each later copy.
  TapeTaps luma_noise;  // White noise of 1 V comes out as 1 V for one copy, and more for more.
  TapeTaps colour;      // A band-pass round the subcarrier.
  TapeTaps line_average;
};

}  // namespace flyback::television
