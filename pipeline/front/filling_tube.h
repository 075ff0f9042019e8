// The tube of --fill: the monitor's own, made in the output's shape and a little larger than that.
// A millimetre of its face is as many pixels as in the 4:3 picture with the same shorter side, so
// its mask and its spot look just the same.
#pragma once

#include "pipeline/base/numbers.h"
#include "pipeline/signal/mode.h"

namespace flyback {

struct FillingTube {
  FillingTube(const TubeSettings& own, const LookSettings& look, double output_aspect);

  // A mode for it with lines and pixels as far apart as this one's are on the monitor's own tube.
  [[nodiscard]] Mode extended(const Mode& mode, const TubeSettings& own) const;

  TubeSettings tube;
  Point seen_mm;  // The part that the output shows.
};

// `tube` with the size, the curve and the surround of `other`.
TubeSettings with_outline_of(TubeSettings tube, const TubeSettings& other);

}  // namespace flyback
