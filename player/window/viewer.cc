#include "player/window/viewer.h"

#include <algorithm>
#include <cmath>

namespace flyback {
namespace {

constexpr double kLoupeFactor = 8;

}  // namespace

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
  View view = presenter().framing().view();
  if (const Point pointer = pointer_on(canvas); overlays_.loupe) {
    view.zoom = {kLoupeFactor,
                 {std::clamp(pointer.x / canvas.size.width, 0.0, 1.0),
                  std::clamp(pointer.y / canvas.size.height, 0.0, 1.0)}};
  }
  presenter().draw(canvas, view);
}

void Viewer::draw(const Canvas& canvas) {
  draw_monitor(canvas);
  if (notices_.left_s() == 0) notices_.passing.clear();
  if (overlays_.split) draw_source_half(canvas, media_.monitor());
  if (overlays_.scope) draw_live_scope(canvas, media_.monitor(), pointer_on(canvas));
  if (overlays_.invitation && overlays_.help.empty()) draw_invitation(canvas);
  if (overlays_.bar != nullptr) overlays_.bar->draw(canvas);
  if (!notices_.empty()) draw_notices(canvas, notices_);
  if (!overlays_.help.empty()) draw_help(canvas, overlays_.help);
}

double Viewer::fresh_for_s() {
  return std::min(presenter().fresh_for_s(),
                  notices_.passing.empty() ? HUGE_VAL : notices_.left_s());
}

bool Viewer::menu_wants_arrows() const {
  const Menu* menu = media_.monitor().circuit().open_menu();
  return menu != nullptr && menu->wants_arrows();
}

}  // namespace flyback
