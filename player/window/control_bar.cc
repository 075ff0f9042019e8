#include "player/window/control_bar.h"

#include <algorithm>

#include "player/rendering/progress.h"
#include "player/window/overlay_style.h"

namespace flyback {
namespace {

using Shapes = std::vector<std::vector<Point>>;

std::vector<Point> block(double left, double top, double right, double bottom) {
  return {{left, top}, {right, top}, {right, bottom}, {left, bottom}};
}

// From -1 to 1 each way.
Shapes shapes_of(BarButton::Icon icon) {
  const std::vector<Point> horn = {{-1, -0.4},  {-0.5, -0.4}, {0.1, -0.95},
                                   {0.1, 0.95}, {-0.5, 0.4},  {-1, 0.4}};
  Shapes shapes;
  switch (icon) {
    case BarButton::kPlay:
      return {{{-0.7, -1}, {1, 0}, {-0.7, 1}}};
    case BarButton::kPause:
      return {block(-0.8, -1, -0.25, 1), block(0.25, -1, 0.8, 1)};
    case BarButton::kPrevious:
      return {block(-0.9, -0.8, -0.6, 0.8), {{0.8, -0.8}, {-0.6, 0}, {0.8, 0.8}}};
    case BarButton::kNext:
      return {block(0.6, -0.8, 0.9, 0.8), {{-0.8, -0.8}, {0.6, 0}, {-0.8, 0.8}}};
    case BarButton::kSound:
      return {horn, block(0.4, -0.35, 0.6, 0.35), block(0.9, -0.7, 1.1, 0.7)};
    case BarButton::kMuted:
      return {horn,
              {{0.35, -0.3}, {0.5, -0.45}, {1.25, 0.3}, {1.1, 0.45}},
              {{0.35, 0.3}, {0.5, 0.45}, {1.25, -0.3}, {1.1, -0.45}}};
    case BarButton::kMore:
      for (const double x : {-0.8, 0.0, 0.8}) shapes.push_back(block(x - 0.2, -0.2, x + 0.2, 0.2));
      break;
    case BarButton::kFullScreen:
      for (const auto [x, y] : {Point{-1, -1}, {1, -1}, {-1, 1}, {1, 1}})
        shapes.push_back({{x, 0.3 * y},
                          {x, y},
                          {0.3 * x, y},
                          {0.3 * x, 0.72 * y},
                          {0.72 * x, 0.72 * y},
                          {0.72 * x, 0.3 * y}});
      break;
    case BarButton::kWords:
      break;
  }
  return shapes;
}

Point middle_of(const Box& box) {
  return {box.left + box.size.width / 2.0, box.top + box.size.height / 2.0};
}

void fill_box(Drawing& drawing, const Box& box, Ink ink) {
  drawing.box({1.0 * box.left, 1.0 * box.top}, {1.0 * box.size.width, 1.0 * box.size.height}, ink);
}

std::string key_name(const BarButton& button) {
  return button.key == " " ? "Space" : std::string(button.key);
}

void draw_button(Drawing& drawing, const BarButton& button, bool is_pointed_at, double letter) {
  const Point middle = middle_of(button.box);
  const Ink ink = button.is_lit ? overlay::kAmber : overlay::kWhite;
  if (button.group == BarButton::kMenu) fill_box(drawing, button.box, {0.1, 0.1, 0.11});
  if (is_pointed_at) fill_box(drawing, button.box, {1, 1, 1, 0.18});
  if (button.group == BarButton::kMenu) {
    drawing.text({button.box.left + letter, middle.y}, std::string(button.name),
                 {.ink = ink, .size = letter});
    const std::string key = key_name(button);
    if (key.size() > 1) return;
    return drawing.text({button.box.right() - letter, middle.y}, key,
                        {.ink = {0.6, 0.6, 0.6}, .size = letter, .anchor = 1});
  }
  drawing.text(middle, button.words, {.ink = ink, .size = letter, .anchor = 0.5});
  for (std::vector<Point>& shape : shapes_of(button.icon)) {
    for (Point& corner : shape)
      corner = {middle.x + 0.55 * letter * corner.x, middle.y + 0.55 * letter * corner.y};
    drawing.polygon(shape, ink);
  }
}

}  // namespace

const BarButton* ControlBar::button_at(Point pixel) const {
  const auto found = std::find_if(layout.buttons.begin(), layout.buttons.end(),
                                  [&](const BarButton& button) { return button.holds(pixel); });
  return found == layout.buttons.end() ? nullptr : &*found;
}

void ControlBar::draw(const Canvas& canvas) const {
  const double letter = 0.92 * overlay::control_height(canvas.size);
  const TextStyle plain = {.ink = overlay::kWhite, .size = letter};
  Drawing drawing(canvas);
  const auto tip = [&](const std::string& text, double middle_x) {
    const double room = drawing.width_of(text, plain) + letter;
    const Point corner = {std::max(std::min(middle_x - room / 2, canvas.size.width - room), 0.0),
                          layout.row.top - 2 * letter};
    drawing.box(corner, {room, 1.8 * letter}, overlay::kShade);
    drawing.text({corner.x + letter / 2, corner.y + 0.9 * letter}, text, plain);
  };

  fill_box(drawing, layout.row, {0.03, 0.03, 0.04, 0.92});
  const BarButton* pointed_at = points_at_a_time ? nullptr : button_at(pointer);
  if (pointed_at != nullptr && pointed_at->group != BarButton::kMenu && !pointed_at->key.empty())
    tip(std::string(pointed_at->name) + "  (" + key_name(*pointed_at) + ")",
        middle_of(pointed_at->box).x);
  for (const BarButton& button : layout.buttons)
    draw_button(drawing, button, &button == pointed_at, letter);
  if (!seek_bar) return;

  seek_bar->draw(drawing, canvas.size);
  const auto with_chapter = [&](const std::string& text, double time_s) {
    const std::string title = seek_bar->chapter_at(time_s);
    return title.empty() ? text : text + "   " + title;
  };
  const std::string now = clock_text(seek_bar->position_s);
  const std::string time = now + " / " + clock_text(seek_bar->duration_s);
  for (const std::string& text : {with_chapter(time, seek_bar->position_s), time, now}) {
    if (drawing.width_of(text, plain) + letter / 2 > layout.time.size.width) continue;
    drawing.text({layout.time.left + letter / 2, middle_of(layout.time).y}, text, plain);
    break;
  }
  if (!points_at_a_time) return;
  const double pointed_s = seek_bar->time_at(pointer.x, canvas.size);
  tip(with_chapter(clock_text(pointed_s), pointed_s), pointer.x);
}

}  // namespace flyback
