#include "player/window/bar_buttons.h"

#include <algorithm>

#include "player/window/overlay_style.h"
#include "player/window/seek_bar.h"
#include "player/window/speeds.h"

namespace flyback {
namespace {

// In heights of a line of text.
constexpr double kBarRowHeight = 2.4;
constexpr double kBarTimeWidth = 8.5;
constexpr double kBarMenuWidth = 13;
constexpr double kBarMenuRowHeight = 1.8;

constexpr int kSpeedRank = 6;  // The highest.

std::vector<BarButton> buttons_for(const BarState& state) {
  using enum BarButton::Icon;
  using enum BarButton::Group;
  std::vector<BarButton> buttons;
  const auto add_if = [&](bool is_of_use, BarButton button) {
    if (is_of_use) buttons.push_back(std::move(button));
  };
  const bool moves = state.has_seek_bar;
  add_if(state.has_other_inputs, {"<", "Previous file", kLeft, 3, kPrevious});
  add_if(true,
         {" ", state.is_paused ? "Play" : "Pause", kLeft, 0, state.is_paused ? kPlay : kPause});
  add_if(state.has_other_inputs, {">", "Next file", kLeft, 3, kNext});
  add_if(state.has_sound, {"m", "Mute", kLeft, 4, state.is_muted ? kMuted : kSound});
  add_if(moves, {"[", "Slower", kRight, kSpeedRank, kWords, "−"});
  add_if(moves, {"Backspace", "Usual speed", kRight, kSpeedRank, kWords, speed_text(state.speed),
                 state.speed != 1});
  add_if(moves, {"]", "Faster", kRight, kSpeedRank, kWords, "+"});
  add_if(true, {"b", "Compare with the source", kRight, 5, kWords, "Compare", state.is_split});
  add_if(true, {"Ctrl+O", "Open a file", kRight, 2, kWords, "Open"});
  add_if(true, {"t", "Tune the look", kRight, 1, kWords, "Tune"});
  add_if(true, {"Ctrl+E", "Export", kRight, 2, kWords, "Export"});
  add_if(true, {"", "More", kRight, 0, kMore, "", state.shows_menu});
  add_if(true, {"f", "Full screen", kRight, 4, kFullScreen});
  add_if(true, {.key = "z", .name = "Loupe", .is_lit = state.has_loupe});
  add_if(true, {.key = "o", .name = "Oscilloscope", .is_lit = state.has_scope});
  add_if(moves, {.key = "L", .name = "Loop", .is_lit = state.loops});
  add_if(true, {"j", "Next subtitles"});
  add_if(state.has_sound, {"#", "Next sound track"});
  add_if(true, {"s", "Save a screenshot"});
  add_if(true, {"d", "Degauss"});
  add_if(true, {"h", "All the keys"});
  return buttons;
}

// The speed's is as wide for any speed, so that its neighbours stay under the pointer.
int width_of(const BarButton& button, int letter) {
  const double words = button.key == "Backspace" ? 3.4
                       : button.rank == kSpeedRank
                           ? 1.6
                           : 1.4 + 0.56 * static_cast<double>(button.words.size());
  return round_to_int(letter * (button.icon == BarButton::kWords ? words : kBarRowHeight));
}

int width_of(const std::vector<BarButton>& buttons, BarButton::Group group, int letter) {
  int width = 0;
  for (const BarButton& button : buttons)
    width += button.group == group ? width_of(button, letter) : 0;
  return width;
}

// Upward from the row, in as many columns as it takes.
void place_menu(BarLayout& layout, int letter) {
  const auto count = static_cast<int>(
      std::count_if(layout.buttons.begin(), layout.buttons.end(),
                    [](const BarButton& button) { return button.group == BarButton::kMenu; }));
  const int height = round_to_int(kBarMenuRowHeight * letter);
  const int rows = std::clamp(layout.row.top / height, 1, count);
  const int columns = (count + rows - 1) / rows;
  const int width = std::min(round_to_int(kBarMenuWidth * letter), layout.row.size.width / columns);
  for (int index = 0; BarButton & button : layout.buttons) {
    if (button.group != BarButton::kMenu) continue;
    button.box = {layout.row.right() - (columns - index / rows) * width,
                  layout.row.top - (rows - index % rows) * height,
                  {width, height}};
    ++index;
  }
}

}  // namespace

BarLayout lay_out_bar(const BarState& state) {
  using enum BarButton::Group;
  const int letter = overlay::control_height(state.picture);
  const int width = state.picture.width;
  const int height = round_to_int(kBarRowHeight * letter);
  const int bottom =
      state.has_seek_bar ? round_to_int(SeekBar::top_in(state.picture)) : state.picture.height;
  BarLayout layout = {{0, bottom - height, {width, height}}, {}, buttons_for(state)};
  std::vector<BarButton>& buttons = layout.buttons;

  const int room = width - (state.has_seek_bar ? round_to_int(kBarTimeWidth * letter) : 0);
  for (int rank = kSpeedRank; rank > 0; --rank) {
    if (width_of(buttons, kLeft, letter) + width_of(buttons, kRight, letter) <= room) break;
    for (BarButton& button : buttons) button.group = button.rank == rank ? kMenu : button.group;
  }
  int left = 0;
  int right = width - width_of(buttons, kRight, letter);
  const int time_left = width_of(buttons, kLeft, letter);
  layout.time = {time_left, layout.row.top, {right - time_left, height}};
  for (BarButton& button : buttons) {
    if (button.group == kMenu) continue;
    int& x = button.group == kLeft ? left : right;
    button.box = {x, layout.row.top, {width_of(button, letter), height}};
    x = button.box.right();
  }
  if (state.shows_menu) {
    place_menu(layout, letter);
  } else {
    std::erase_if(buttons, [](const BarButton& button) { return button.group == kMenu; });
  }
  return layout;
}

}  // namespace flyback
