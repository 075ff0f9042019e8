#include "player/window/viewer.h"

namespace flyback {

Point Viewer::pointer_on(const Canvas& canvas) const {
  return pointer_.value_or(Point{canvas.size.width / 2.0, canvas.size.height / 2.0});
}

void Viewer::draw_monitor(const Canvas& canvas) {
  // The tube of --fill takes the window's shape, and the scan lines must suit its size.
  if (const FramingOptions& now = presenter().presentation().framing;
      presenter().depends_on_size() && now.size != canvas.size) {
    FramingOptions resized = now;
    resized.size = canvas.size;
    presenter().reframe(resized);
  }
  presenter().draw(canvas);
}

void Viewer::draw(const Canvas& canvas) {
  draw_monitor(canvas);
  if (overlays_.split)
    draw_split(canvas, media_.monitor(), round_to_int(overlays_.divider * canvas.size.width));
  if (overlays_.loupe) draw_loupe(canvas, presenter(), pointer_on(canvas));
  if (overlays_.scope) draw_live_scope(canvas, media_.monitor(), pointer_on(canvas));
  if (overlays_.invitation && overlays_.help.empty()) draw_invitation(canvas);
  if (overlays_.bar != nullptr) overlays_.bar->draw(canvas);
  if (!notices_.empty()) draw_notices(canvas, notices_);
  if (!overlays_.help.empty()) draw_help(canvas, overlays_.help);
}

bool Viewer::menu_wants_arrows() const {
  const Menu* menu = media_.monitor().circuit().open_menu();
  return menu != nullptr && menu->wants_arrows();
}

}  // namespace flyback
