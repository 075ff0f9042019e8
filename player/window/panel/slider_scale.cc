#include "player/window/panel/slider_scale.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {

SliderScale::SliderScale(const Key& key)
    : lowest_(key.lowest),
      highest_(key.highest),
      steps_(key.steps),
      offset_(key.lowest > 0 ? 0 : key.highest / 100) {}

double SliderScale::spread(double value) const {
  return steps_ == Steps::kRatios ? std::log(value + offset_) : value;
}

double SliderScale::share_of(double value) const {
  return (spread(std::clamp(value, lowest_, highest_)) - spread(lowest_)) /
         (spread(highest_) - spread(lowest_));
}

double SliderScale::value_at(double share) const {
  if (share <= 0 || share >= 1) return share <= 0 ? lowest_ : highest_;
  const double place = std::lerp(spread(lowest_), spread(highest_), share);
  const bool is_by_ratios = steps_ == Steps::kRatios;
  const double value = is_by_ratios ? std::exp(place) - offset_ : place;
  // There are 100 to 1000 steps to the range; or by ratios, two figures, and three from 100 up.
  const int magnitude =
      floor_to_int(std::log10(is_by_ratios ? value + offset_ : highest_ - lowest_));
  int decimals = (is_by_ratios && magnitude < 2 ? 1 : 2) - magnitude;
  if (steps_ == Steps::kWhole) decimals = std::min(decimals, 0);
  const double power = std::pow(10.0, std::abs(decimals));
  const double rounded =
      decimals > 0 ? std::round(value * power) / power : std::round(value / power) * power;
  return std::clamp(rounded + 0.0, lowest_, highest_);  // The sum is never -0.
}

}  // namespace flyback
