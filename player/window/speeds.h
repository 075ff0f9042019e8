#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>

namespace flyback {

// The speed so many steps on from one of those on offer, as far as there are any.
inline double stepped_speed(double speed, int steps) {
  constexpr auto kSpeeds = std::to_array<double>({0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4});
  const auto index = std::find(kSpeeds.begin(), kSpeeds.end(), speed) - kSpeeds.begin();
  return kSpeeds[std::clamp<std::ptrdiff_t>(index + steps, 0, std::ssize(kSpeeds) - 1)];
}

inline std::string speed_text(double speed) { return fmt::format("{}×", speed); }

}  // namespace flyback
