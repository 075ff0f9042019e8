// Timings that are built to suit a game, so that each of its rows has whole scan lines of its own.
#pragma once

#include "pipeline/signal/mode.h"

namespace flyback {

// Up to 300 rows, or the 448 and 480 that consoles interlace; and not a mere strip.
bool is_game_size(Size size);
// Those of consoles and home computers, which filled a 4:3 face whatever their pixels' shape.
bool is_console_size(Size size);

// As near to a television's timing as the monitor allows. Empty if it can scan none of this size.
std::optional<Mode> game_mode(const DeflectionSettings& monitor, Size size);

// With just so many scan lines. Where they are too few for the monitor's slowest line rate, the
// fields come faster. Empty if it can scan none.
std::optional<Mode> mode_with_lines(const DeflectionSettings& monitor, Size size,
                                    int lines_per_row);

// A mode of this size with the sync of `base`, and its picture in the same place, as a console
// switches size. Empty if the rows do not fit in its field.
std::optional<Mode> with_sync_of(const Mode& base, Size size);

}  // namespace flyback
