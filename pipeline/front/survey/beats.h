// The regular beats in a row of numbers.
#pragma once

#include <span>
#include <vector>

namespace flyback {

struct Beat {
  double period = 0;
  double peak_at = 0;  // One of its peaks, as an index.
  double strength = 0;
};

// Those that stand well out of the spectrum around them, the strongest first.
std::vector<Beat> strongest_beats(std::span<const float> values, double longest_period, int most);
// The beat with just this period.
Beat beat_at(std::span<const float> values, double period);

}  // namespace flyback
