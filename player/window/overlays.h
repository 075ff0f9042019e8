// What the player draws over the monitor.
#pragma once

#include <span>

#include "pipeline/front/presenter.h"
#include "player/window/notices.h"

namespace flyback {

struct KeyHelp {
  std::string_view keys;
  std::string_view action;
};

// Left of the divider, the monitor gives way to the frame buffer as it is.
void draw_split(const Canvas& canvas, const Monitor& monitor, int divider_x);
// A close-up of what is at this pixel, in a corner.
void draw_loupe(const Canvas& canvas, Presenter& presenter, Point pixel);
// The preamplifier's outputs during the line that passes this pixel.
void draw_live_scope(const Canvas& canvas, const Monitor& monitor, Point pixel);
void draw_help(const Canvas& canvas, std::span<const KeyHelp> keys);
void draw_notices(const Canvas& canvas, const Notices& notices);
// For a window that has nothing to play.
void draw_invitation(const Canvas& canvas);

}  // namespace flyback
