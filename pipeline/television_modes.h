// With a decoder there are two modes. The sent mode has the size of the picture that the encoder is
// given, and is all that a host sees. The board scans the decoder's output, which has a pixel for
// each sample, and twice the lines behind a doubler. Both have one name and one field rate.
#pragma once

#include "pipeline/television/format.h"

namespace flyback {

// `rate_hz` is of frames or of fields, and 0 if it is not known.
television::Standard standard_for(StandardChoice choice, double rate_hz);

// A game keeps its size where that fits. Anything else becomes 480i or 576i.
television::Format format_for(Size size, television::Standard standard, Console console);
television::Format format_for(const Mode& mode, const LinkSettings& link);

Mode sent_mode(const television::Format& format, std::optional<double> picture_aspect);
// What an encoder makes of any mode.
Mode as_sent(const Mode& mode, const LinkSettings& link);

// A set that overscans shows a console's picture where the console put it. Any other monitor is
// adjusted to the picture, as it is for RGB.
television::Window window_for(const Settings& settings);

bool needs_doubler(const DeflectionSettings& monitor, const Mode& sent);
Mode scanned_mode(const television::Format& format, const Mode& sent, const Settings& settings);
// For any mode on any link.
Mode mode_at_the_board(const Mode& mode, const Settings& settings);

}  // namespace flyback
