#include "pipeline/chips/tda4821p.h"

#include <fmt/format.h>

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr int kMeasuringLine = 64;  // Table 2: clear of any equalising pulses.
constexpr double kSliceV = 0.5;

// Table 5.
int multiplier_of(std::uint8_t value) { return bits(value, 0, 3) == 0 ? 8 : bits(value, 0, 3); }

}  // namespace

void Tda4821p::reset() {
  multiplier_ = 2;
  counting_ = false;
  latch_noise();
}

bool Tda4821p::write(std::uint8_t value) {
  if (subaddress_ == kMclk) multiplier_ = multiplier_of(value);
  return true;
}

std::uint8_t Tda4821p::read() {
  const int index = subaddress_++;
  if (index >= kPolarities)
    return static_cast<std::uint8_t>(index == kPolarities ? polarities_ : 0);
  const int aligned = latched_[index / 2] << (16 - bits_of(index / 2));
  return static_cast<std::uint8_t>(index % 2 == 0 ? aligned >> 8 : aligned);
}

void Tda4821p::latch_noise() {
  for (int result = 0; result < kResultCount; ++result) {
    latched_[result] = static_cast<int>(scramble(seed_, noise_place_++) >> (64 - bits_of(result)));
  }
  polarities_ = static_cast<int>(scramble(seed_, noise_place_++) >> 62U);
}

void Tda4821p::step(const Inputs& inputs, Link& video) {
  // Its 10 mA settle the capacitors within one pulse.
  if (!inputs.clamp.empty()) black_v_ = video.mean_v(inputs.clamp);
  if (!inputs.has_both_syncs) {
    counting_ = false;
    return latch_noise();
  }
  if (inputs.vsync_edge) {
    if (counting_) {
      for (int result = 0; result < kResultCount; ++result) {
        latched_[result] = std::min(running_[result], (1 << bits_of(result)) - 1);
      }
      polarities_ = (inputs.hsync_negative ? 2 : 0) | (inputs.vsync_negative ? 1 : 0);
    }
    counting_ = true;
    running_ = {};
    for (const Result result : {kVfstVid, kHfstVid, kHfbstrt, kHfbstop})
      running_[result] = kNothingSeen;  // Table 3
  }
  if (!counting_) return;

  const int line = running_[kVperiod]++;
  if (inputs.vsync_active) ++running_[kVsWidth];
  // The clamps put black at LEV's voltage.
  const double over_black_v = kSliceV - inputs.lev_v;
  if (const Interval seen = video.time_above(
          {black_v_[0] + over_black_v, black_v_[1] + over_black_v, black_v_[2] + over_black_v});
      !seen.empty()) {
    running_[kVfstVid] = std::min(running_[kVfstVid], line);
    running_[kVlstVid] = line;
    running_[kHfstVid] = std::min(running_[kHfstVid], clocks(seen.begin_ns));
    running_[kHlstVid] = std::max(running_[kHlstVid], clocks(seen.end_ns));
  }
  if (line == kMeasuringLine) {
    running_[kHsWidth] = clocks(inputs.hsync_ns);
    running_[kHperiod] = clocks(inputs.line_ns);
    if (!inputs.flyback.empty()) {
      running_[kHfbstrt] = clocks(wrap(inputs.flyback.begin_ns, inputs.line_ns));
      running_[kHfbstop] = clocks(wrap(inputs.flyback.end_ns, inputs.line_ns));
    }
  }
}

std::string Tda4821p::describe(std::uint8_t subaddress, std::uint8_t value) const {
  constexpr std::array<std::string_view, kResultCount> kNames = {
      "VsWidth", "VfstVid", "VlstVid", "Vperiod", "HsWidth",
      "HfstVid", "HlstVid", "Hperiod", "Hfbstrt", "Hfbstop"};
  if (subaddress == kMclk)
    return fmt::format("Mclk, x{} ({} MHz)", multiplier_of(value),
                       kPinClockMhz * multiplier_of(value));
  if (subaddress == kPolarities)
    return fmt::format("H-sync {}, V-sync {}", bit(value, 1) ? "negative" : "positive",
                       bit(value, 0) ? "negative" : "positive");
  if (subaddress > kPolarities) return "not used";
  const int result = subaddress / 2;
  const int count = latched_[result];
  if (subaddress % 2 != 0) return fmt::format("{}, low byte", kNames[result]);
  if (result < kHsWidth) return fmt::format("{}, {} lines", kNames[result], count);
  return fmt::format("{}, {} clocks ({:.3f} us)", kNames[result], count, count / clock_mhz());
}

}  // namespace flyback
