// How the camera scales the tube's light. The light pass keeps everything under 1, by letting lines
// and mask be only as deep as there is room for. So the light is scaled down by the output's
// ceiling on the way in, and up again on the way out.
#pragma once

#include "kernels/face.h"
#include "pipeline/tube/look.h"
#include "pipeline/tube/phosphor.h"
#include "pipeline/tube/projection.h"

namespace flyback {

Channels channels_for(const Settings& settings, const View& view);

struct Exposure {
  Exposure(const Settings& settings, const TunedTube& tuned, const View& view,
           const Viewport& viewport, double line_pitch_mm);

  double of_room = 1;  // The gain on the way in for the room's light,
  double of_beam = 1;  // and for the beam's.
  Triple white{};      // Each channel at full current, after that.
  kernels::FaceOutput output = kernels::FaceOutput::kSrgb;
  Rgb<Rgb<float>> mixing{};  // The way out.
};

}  // namespace flyback
