#include "io/media/reading/steady_rate.h"

#include <cmath>
#include <numeric>

#include "pipeline/base/numbers.h"

namespace flyback {

AVRational exact_rate(AVRational stated) {
  constexpr double kRoundingShare = 3e-5;
  const double rate = av_q2d(stated);
  for (const AVRational exact :
       {AVRational{round_to_int(rate), 1}, AVRational{1000 * round_to_int(1.001 * rate), 1001}}) {
    if (std::abs(av_q2d(exact) / rate - 1) < kRoundingShare) return exact;
  }
  return stated;
}

// A field's time lies between two ticks of a coarse clock, and MP4's durations overflow with a very
// fine one.
Ratio time_base_for(AVRational stream_tick, Ratio rate) {
  constexpr std::int64_t kMostTicksPerS = 400'000;
  constexpr int kEnoughTicksPerS = 120'000;
  const AVRational tick = av_q2d(stream_tick) > 0.001  ? av_div_q(stream_tick, {2, 1})
                          : av_q2d(stream_tick) < 1e-6 ? AVRational{1, kEnoughTicksPerS}
                                                       : stream_tick;
  const bool has_whole_frames = av_inv_q(av_mul_q(tick, av::to_av(rate))).den == 1;
  if (has_whole_frames || rate.numerator > kEnoughTicksPerS) return av::from_av(tick);
  const std::int64_t common = std::lcm<std::int64_t>(tick.den, rate.numerator);
  return {1, common <= kMostTicksPerS ? static_cast<int>(common)
                                      : round_up(kEnoughTicksPerS, rate.numerator)};
}

// A file that was made from a Matroska file has its milliseconds, in a finer clock. Two roundings
// together come to less than one tick.
SteadyRate::SteadyRate(AVRational rate, AVRational stream_tick)
    : frame_s_(1 / av_q2d(rate)),
      rounding_s_(0.9999 * std::max(av_q2d(stream_tick), 1e-3)),
      is_steady_(rounding_s_ < frame_s_ / 3) {
  if (av_q2d(stream_tick) < 1e-3) rounding_s_ += av_q2d(stream_tick);
}

double SteadyRate::exact_time_s(double stamped_s) {
  if (!first_s_) first_s_ = stamped_s;
  const double exact_s = *first_s_ + std::round((stamped_s - *first_s_) / frame_s_) * frame_s_;
  is_steady_ &= std::abs(exact_s - stamped_s) < rounding_s_;
  return is_steady_ ? exact_s : stamped_s;
}

}  // namespace flyback
