#pragma once

#include "pipeline/firmware/preamp_driver.h"

namespace flyback {

// Builds the monitor's video path on a jig, and has the factory align it.
Alignment align_on_jig(const Settings& settings);

}  // namespace flyback
