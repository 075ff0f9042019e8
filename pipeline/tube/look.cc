#include "pipeline/tube/look.h"

#include <algorithm>
#include <cmath>

namespace flyback {
namespace {

// What each key is at 100. All are tuning choices.
constexpr double kFinestWhiteSpot = 0.19;  // Of the line pitch.
constexpr double kSpotShrinksBy = 0.75;    // At least.
constexpr double kWhiteForDeepLines = 0.5;
constexpr double kDimsForLinesBy = 0.8;  // At least.
constexpr double kDimsForMaskBy = 0.6;
constexpr double kGlowGrowsBy = 3;
constexpr double kLeastFullGlow = 0.14;  // Each of halation and diffusion.
constexpr double kMostGlow = 0.4;
constexpr double kBulgeGrowsBy = 3;
// For a tube that has no spot at all.
constexpr double kUnseenSpot = 0.5;  // Of the line pitch.
constexpr double kSpotGrowthShare = 0.55;

// From 0 at 0 to 1 at 50; and from 0 at 50 to 1 at 100.
double up_to_built(double key) { return std::min(key / 50, 1.0); }
double past_built(double key) { return std::max(key / 50 - 1, 0.0); }

void deepen_lines(double amount, double line_pitch_mm, double white_level, TunedTube& tuned) {
  GunSettings& gun = tuned.gun;
  if (gun.spot_mm == 0) {
    gun.spot_growth_mm = kSpotGrowthShare * kUnseenSpot * line_pitch_mm;
    gun.spot_mm = kUnseenSpot * line_pitch_mm - gun.spot_growth_mm;
  }
  const double finest = std::min(
      kFinestWhiteSpot * line_pitch_mm / (gun.spot_mm + gun.spot_growth_mm), kSpotShrinksBy);
  for (double* size_mm : {&gun.spot_mm, &gun.spot_growth_mm, &gun.defocus_mm, &gun.convergence_x_mm,
                          &gun.convergence_y_mm, &gun.convergence_radial_mm})
    *size_mm *= std::pow(finest, amount);
  tuned.brightness_for_lines =
      std::pow(std::min(kWhiteForDeepLines / white_level, kDimsForLinesBy), amount);
}

void strengthen_mask(double amount, TunedTube& tuned) {
  TubeSettings& tube = tuned.tube;
  if (tube.mask == MaskKind::kNone) {
    tube.mask = MaskKind::kGrille;
    tube.mask_depth = 0;
    tuned.mask_contrast = amount;
  }
  tube.mask_depth = std::lerp(tube.mask_depth, 1.0, amount);
  tuned.brightness_for_mask = std::pow(kDimsForMaskBy, amount);
}

}  // namespace

TubeSettings with_glow(TubeSettings tube, const LookSettings& look) {
  for (double* share : {&tube.halation, &tube.diffusion}) {
    const double full = std::clamp(kGlowGrowsBy * *share, kLeastFullGlow, kMostGlow);
    *share = std::lerp(*share * up_to_built(look.glow), full, past_built(look.glow));
  }
  return tube;
}

TubeSettings with_curvature(TubeSettings tube, const LookSettings& look) {
  const double own = tube.face == FaceShape::kFlat ? 0 : 1;
  const double bulge =
      std::lerp(own * up_to_built(look.curvature), kBulgeGrowsBy, past_built(look.curvature));
  if (bulge == 0) tube.face = FaceShape::kFlat;
  if (bulge > 0 && own == 0) tube.face = FaceShape::kSpherical;
  if (bulge > 0) tube.radius_mm /= bulge;
  return tube;
}

TunedTube::TunedTube(const Settings& settings, double line_pitch_mm)
    : tube(with_curvature(with_glow(settings.tube, settings.look), settings.look)),
      gun(settings.gun),
      line_contrast(up_to_built(settings.look.scanlines)),
      mask_contrast(up_to_built(settings.look.mask)) {
  const LookSettings& look = settings.look;
  if (look.scanlines > 50)
    deepen_lines(past_built(look.scanlines), line_pitch_mm, settings.phosphor.white_level, *this);
  // A tube with one phosphor has no mask to show.
  const bool may_have_mask = tube.mask != MaskKind::kNone || !settings.phosphor.monochrome;
  if (look.mask > 50 && may_have_mask) strengthen_mask(past_built(look.mask), *this);
}

}  // namespace flyback
