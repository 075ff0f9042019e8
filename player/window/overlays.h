// What the player draws over the monitor.
#pragma once

#include <span>

#include "pipeline/monitor.h"
#include "player/window/notices.h"

namespace flyback {

struct KeyHelp {
  std::string_view keys;
  std::string_view action;
};

// The left half becomes the frame buffer as it is.
void draw_source_half(const Canvas& canvas, const Monitor& monitor);
// The preamplifier's outputs during the line that passes this pixel.
void draw_live_scope(const Canvas& canvas, const Monitor& monitor, Point pixel);
void draw_help(const Canvas& canvas, std::span<const KeyHelp> keys);
void draw_notices(const Canvas& canvas, const Notices& notices);
// For a window that has nothing to play.
void draw_invitation(const Canvas& canvas);

}  // namespace flyback
