#pragma once

#include "pipeline/base/why_floats.h"
#include "pipeline/tube/glow.h"
#include "pipeline/tube/tube.h"

namespace flyback {

// The one place that decides how a field's light is drawn. `glow` is null for a tube without any.
WhyFloats why_light_needs_floats(kernels::Target target, const Tube& tube, const PaintPlan& plan,
                                 const Glow* glow);

}  // namespace flyback
