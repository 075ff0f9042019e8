#include "player/window/seek_bar.h"

#include <algorithm>

#include "player/rendering/progress.h"
#include "player/window/overlay_style.h"

namespace flyback {
namespace {

std::string with_chapter(std::string text, const std::vector<Chapter>& chapters, double time_s) {
  const auto after = std::find_if(chapters.begin(), chapters.end(),
                                  [&](const Chapter& chapter) { return chapter.start_s > time_s; });
  if (after != chapters.begin() && !std::prev(after)->title.empty())
    text += "   " + std::prev(after)->title;
  return text;
}

}  // namespace

double SeekBar::top_in(Size window) { return window.height - std::max(16, window.height / 68); }

double SeekBar::time_at(double x, Size window) const {
  return duration_s * std::clamp(x / window.width, 0.0, 1.0);
}

void SeekBar::draw(const Canvas& canvas) const {
  using namespace overlay;
  const double width = canvas.size.width;
  const double top = top_in(canvas.size);
  const double height = canvas.size.height - top;
  const auto x_of = [&](double time_s) {
    return std::round(width * std::clamp(time_s / duration_s, 0.0, 1.0));
  };
  Drawing drawing(canvas);
  drawing.box({0, top}, {width, height}, {0.25, 0.25, 0.25, 0.9});
  drawing.box({0, top}, {x_of(position_s), height}, {0.9, 0.9, 0.9});
  for (const Chapter& chapter : chapters) {
    const double mark = std::round(height / 8);
    if (chapter.start_s > 0)
      drawing.box({x_of(chapter.start_s) - mark / 2, top}, {mark, height}, {1, 0.6, 0});
  }

  const double letter = std::max(text_size(canvas), 10.0);
  const auto label = [&](const std::string& text, double middle_x, int row, Ink ink) {
    const TextStyle style = {.ink = ink, .size = letter};
    const double room = drawing.width_of(text, style) + letter;
    const Point corner = {std::max(std::min(middle_x - room / 2, width - room), 0.0),
                          top - 1.8 * letter * row};
    drawing.box(corner, {room, 1.8 * letter}, kShade);
    drawing.text({corner.x + letter / 2, corner.y + 0.9 * letter}, text, style);
  };
  const std::string time =
      (is_paused ? "Paused   " : "") + clock_text(position_s) + " / " + clock_text(duration_s);
  label(with_chapter(time, chapters, position_s), 0, 1, kWhite);
  if (!pointed_at_x) return;
  const double pointed_s = time_at(*pointed_at_x, canvas.size);
  label(with_chapter(clock_text(pointed_s), chapters, pointed_s), *pointed_at_x, 2, kYellow);
}

}  // namespace flyback
