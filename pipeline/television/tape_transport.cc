#include "pipeline/television/tape_transport.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback::television {
namespace {

enum TapeChance : std::uint8_t {
  kTapeTrack,
  kTapeLine,
  kTapeTension,
  kTapeWow,
  kTapeFlutter,
  kTapeJitter,
  kTapeBandPlace,
  kTapeBandWidth,
  kTapeContact,
  kTapeHue,
  kTapeDropout,
  kTapeDropoutStart,
  kTapeDropoutLength,
  kTapeDropoutDepth,
};

// Wanders smoothly between -1 and 1, and forgets where it was in each unit of `x`.
double tape_wander(std::uint64_t seed, TapeChance chance, double x) {
  const std::uint64_t own = scramble(seed, chance);
  const double whole = std::floor(x);
  const double part = x - whole;
  const auto knot = static_cast<std::uint64_t>(static_cast<std::int64_t>(whole));
  return std::lerp(scramble_signed(own, knot), scramble_signed(own, knot + 1),
                   part * part * (3 - 2 * part));
}

// From 0 to 1.
double tape_chance(std::uint64_t seed, TapeChance chance) {
  return (scramble_signed(seed, chance) + 1) / 2;
}

}  // namespace

TapeTransport::TapeTransport(const TapeSettings& tape, std::uint64_t seed, double lines_per_track)
    : seed_(seed),
      lines_per_track_(lines_per_track),
      wear_(tape.wear / 100.0),
      tracking_(tape.tracking / 100.0),
      generations_(std::round(tape.generations)),
      narrowness_(tape.speed == TapeSpeed::kSp   ? 1
                  : tape.speed == TapeSpeed::kLp ? 1.3
                                                 : 1.6) {}

TapeLine TapeTransport::at(std::int64_t track, double line) const {
  const std::uint64_t track_seed = scramble(scramble(seed_, kTapeTrack), track);
  const std::uint64_t line_seeds = scramble(track_seed, kTapeLine);
  const std::uint64_t seed = scramble(line_seeds, floor_to_int(line) + 1);
  const double copies = std::sqrt(generations_);  // Independent errors add in power.
  // A head takes a few lines to settle on the tape.
  const double landing = std::exp(-line / 3);
  const double off = off_track(track, line);
  const double lost = std::clamp((off - 0.45) / 0.55, 0.0, 1.0);
  const double contact = 1 + 0.3 * wear_ * tape_wander(track_seed, kTapeContact, line / 9);
  const double noise = narrowness_ * contact * (1 + 2.6 * wear_ + 0.6 * tracking_) *
                       (1 + 1.5 * landing + 3 * square(off));
  const double jitter_us = 0.012 * narrowness_ * copies * (1 + 4 * wear_) + 0.25 * landing +
                           0.12 * square(off) + 0.6 * lost;
  const double turn_rad = 0.012 * copies * noise;
  return {
      .seed = seed,
      .seed_before = scramble(line_seeds, floor_to_int(line)),
      .late_us = late_us(track, line) + jitter_us * scramble_signed(seed, kTapeJitter),
      .luma_noise_v = 0.0045 * noise,
      .carrier_lost = lost,
      .colour_gain = 1 - 0.9 * lost,
      .colour_noise_v = 0.0035 * copies * std::min(noise, 8.0),
      .colour_turn_rad = (turn_rad + 0.5 * landing) * tape_wander(track_seed, kTapeHue, line / 2.5),
      .colour_turn_noise_rad = std::min(turn_rad, 0.3),
      .dropout = dropout(seed)};
}

// A tape that has stretched since it was recorded makes every line a little long. The error grows
// along the track, and is gone at once when the next head takes over.
double TapeTransport::late_us(std::int64_t track, double line) const {
  const double along_track = line / lines_per_track_;
  const double tracks = static_cast<double>(track) + along_track;
  const double skew_us = (0.6 * std::sqrt(generations_) + 1.6 * wear_) *
                         (1 + 0.2 * tape_wander(seed_, kTapeTension, tracks / 20));
  const double wow_us = (0.03 + 0.3 * square(wear_)) * tape_wander(seed_, kTapeWow, tracks * 2.3);
  const double flutter_us = (0.015 + 0.12 * wear_) * tape_wander(seed_, kTapeFlutter, tracks * 23);
  return skew_us * (0.5 - along_track) +
         std::sqrt(narrowness_ * generations_) * (wow_us + flutter_us);
}

// From 0 to 1, where the head is between two tracks. As tracking worsens, that place climbs from
// the foot of the picture and widens.
double TapeTransport::off_track(std::int64_t track, double line) const {
  if (tracking_ <= 0) return 0;
  const auto tracks = static_cast<double>(track);
  const double middle =
      0.97 - 0.36 * tracking_ + 0.12 * tracking_ * tape_wander(seed_, kTapeBandPlace, tracks / 70);
  const double half_width = (0.02 + 0.13 * tracking_) * std::sqrt(narrowness_) *
                            (1 + 0.2 * tape_wander(seed_, kTapeBandWidth, tracks / 3));
  const double depth = std::min(1.0, 1.15 * std::cbrt(tracking_));
  return depth * std::exp(-square((line / lines_per_track_ - middle) / half_width));
}

// Most are short. The compensator sees the carrier fail and fills in from the line before, but it
// misses some shallow ones.
Dropout TapeTransport::dropout(std::uint64_t line_seed) const {
  const double per_track = 10 * square(wear_) * narrowness_ * generations_;
  if (tape_chance(line_seed, kTapeDropout) * lines_per_track_ >= per_track) return {};
  const bool concealed = tape_chance(line_seed, kTapeDropoutDepth) < 0.65;
  const double longest_us = concealed ? 60 : 8;
  return {.start = tape_chance(line_seed, kTapeDropoutStart),
          .length_us = std::pow(longest_us, tape_chance(line_seed, kTapeDropoutLength)),
          .concealed = concealed};
}

}  // namespace flyback::television
