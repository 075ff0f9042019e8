#pragma once

#include "pipeline/front/presenter.h"

namespace flyback {

// Warns of each mode that the monitor will refuse, and says what --fill cuts off.
void report_on_framing(const Presenter& presenter);

}  // namespace flyback
