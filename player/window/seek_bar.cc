#include "player/window/seek_bar.h"

#include <algorithm>

namespace flyback {

double SeekBar::top_in(Size picture) { return picture.height - std::max(16, picture.height / 68); }

double SeekBar::time_at(double x, Size picture) const {
  return duration_s * std::clamp(x / picture.width, 0.0, 1.0);
}

std::string SeekBar::chapter_at(double time_s) const {
  const auto after = std::find_if(chapters.begin(), chapters.end(),
                                  [&](const Chapter& chapter) { return chapter.start_s > time_s; });
  return after == chapters.begin() ? "" : std::prev(after)->title;
}

void SeekBar::draw(Drawing& drawing, Size picture) const {
  const double width = picture.width;
  const double top = top_in(picture);
  const double height = picture.height - top;
  const auto x_of = [&](double time_s) {
    return std::round(width * std::clamp(time_s / duration_s, 0.0, 1.0));
  };
  drawing.box({0, top}, {width, height}, {0.25, 0.25, 0.25, 0.9});
  drawing.box({0, top}, {x_of(position_s), height}, {0.9, 0.9, 0.9});
  for (const Chapter& chapter : chapters) {
    const double mark = std::round(height / 8);
    if (chapter.start_s > 0)
      drawing.box({x_of(chapter.start_s) - mark / 2, top}, {mark, height}, {1, 0.6, 0});
  }
}

}  // namespace flyback
