#include "pipeline/tube/phosphor.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr double kStatedAtS = 1.0 / 60;
constexpr double kTrailExponent = -1.1;

Matrix monochrome_matrix(Chromaticity colour) {
  Triple tint = srgb_from_xyz() * xyz_of(colour);
  const double brightest = std::max(*std::max_element(tint.begin(), tint.end()), 1e-3);
  constexpr Triple kLuminance = {0.3, 0.59, 0.11};  // As a VGA card sums them for a grey monitor.
  Matrix matrix{};
  for (int c = 0; c < 3; ++c) {
    for (int gun = 0; gun < 3; ++gun)
      matrix[c][gun] = std::max(tint[c], 0.0) / brightest * kLuminance[gun];
  }
  return matrix;
}

}  // namespace

Phosphor::Phosphor(const PhosphorSettings& settings, const GunSettings& gun, Channels channels)
    : light_at_white_(settings.monochrome ? monochrome_matrix(settings.monochrome_colour)
                                          : srgb_from_xyz() * xyz_from(settings.primaries)),
      white_ua_(gun.white_ua),
      afterglow_(settings.afterglow) {
  if (settings.monochrome) afterglow_.fill(settings.afterglow[1]);
  if (channels == Channels::kPhosphors && !settings.monochrome) std::swap(light_at_white_, mixing_);
  // The raster cannot hold the part of one phosphor's colour that is under 0. Its brightest channel
  // can stand in for that.
  if (channels == Channels::kPhosphors && settings.monochrome) {
    const Triple tint = srgb_from_xyz() * xyz_of(settings.monochrome_colour);
    const auto brightest = std::max_element(tint.begin(), tint.end()) - tint.begin();
    for (int c = 0; c < 3; ++c) mixing_[c][brightest] += std::min(tint[c], 0.0) / tint[brightest];
  }
  for (Triple& row : light_at_white_) {
    for (double& each : row) each *= settings.white_level;
  }
}

// A long phosphor decays exponentially. A short one flashes, and then trails off as t^-1.1 (Kuhn,
// 2002), which is the quicker of the two within the first field.
double Phosphor::still_to_come(int channel, double age_s) const {
  if (age_s <= 0) return 1;
  const double fields = age_s / kStatedAtS;
  const double exponential = std::pow(afterglow_[channel], fields);
  return fields < 1 ? std::min(exponential, afterglow_[channel] * std::pow(fields, kTrailExponent))
                    : exponential;
}

kernels::PhosphorParams Phosphor::params(double elapsed_s) const {
  kernels::PhosphorParams params;
  for (int c = 0; c < 3; ++c) {
    params.kept[c] = as_float(still_to_come(c, elapsed_s));
    for (int gun = 0; gun < 3; ++gun)
      params.light_per_ua[c][gun] = as_float(light_at_white_[c][gun] / white_ua_);
  }
  return params;
}

double Phosphor::fading_s() const {
  constexpr double kUnseen = 1e-4;
  const double kept = *std::max_element(afterglow_.begin(), afterglow_.end());
  return kStatedAtS * std::log(kUnseen) / std::log(std::max(kept, kUnseen));
}

bool Phosphor::is_long() const {
  constexpr double kStillShows = 0.03;  // Its square is a code or two.
  return *std::max_element(afterglow_.begin(), afterglow_.end()) > kStillShows;
}

// Each earlier scan adds what it gives off while the shutter is open.
double Phosphor::exposed_share(int channel, double age_s, double shutter_s, double field_s) const {
  double share = 0;
  for (double left = 1; left > 1e-3; age_s += field_s) {
    left = still_to_come(channel, age_s);
    share += still_to_come(channel, age_s - shutter_s) - left;
  }
  return share;
}

}  // namespace flyback
