// The four `look` keys, as what they do to the tube and the gun. Deeper lines and a stronger mask
// need room above white's mean, so they turn the brightness down.
#pragma once

#include "pipeline/base/settings.h"

namespace flyback {

struct TunedTube {
  TunedTube(const Settings& settings, double line_pitch_mm);

  TubeSettings tube;
  GunSettings gun;
  // What each leaves of the light, where the output shows it.
  double brightness_for_lines = 1;
  double brightness_for_mask = 1;
  // Under 1, lines and mask fade toward their means, and the picture stays as sharp.
  double line_contrast = 1;
  double mask_contrast = 1;
  bool operator==(const TunedTube&) const = default;
};

// Those two keys alone.
TubeSettings with_glow(TubeSettings tube, const LookSettings& look);
TubeSettings with_curvature(TubeSettings tube, const LookSettings& look);

}  // namespace flyback
