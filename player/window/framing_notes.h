// What the window tells of the framing, for as long as it is true.
#pragma once

#include "pipeline/front/presenter.h"

namespace flyback {

// What fill cuts off this source, for the user. Empty if nothing.
std::string note_on_fill(const Presenter& presenter, const Source& source);
// Why the scan lines that are asked for cannot show. Empty if they can.
std::string note_on_lines(const Presenter& presenter);

}  // namespace flyback
