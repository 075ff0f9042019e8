#include "player/window/temporary_auto_sizes.h"

#include <algorithm>

namespace flyback {

bool TemporaryAutoSizes::note(const AutoSizing* sizing) {
  constexpr double kLargestThatFits = 53;  // 50 fits a whole raster, give or take a count.
  if (sizing == nullptr || *sizing == last_) return false;
  last_ = *sizing;
  if (std::max(last_.after.hsize, last_.after.vsize) <= kLargestThatFits) return false;
  passing_.push_back(last_);
  return true;
}

Settings TemporaryAutoSizes::undone(Settings settings) const {
  for (auto sizing = passing_.rbegin(); sizing != passing_.rend(); ++sizing) {
    const auto found = settings.modes.find(sizing->mode);
    if (found == settings.modes.end()) continue;
    Geometry& now = found->second;
    for (const auto control :
         {&Geometry::hsize, &Geometry::hpos, &Geometry::vsize, &Geometry::vpos}) {
      if (now.*control == sizing->after.*control) now.*control = sizing->before.*control;
    }
    if (now == static_cast<const Geometry&>(settings.controls)) settings.modes.erase(found);
  }
  return settings;
}

}  // namespace flyback
