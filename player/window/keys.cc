// The player's keys: mpv's where it has one.
#include "player/window/keys.h"

#include <algorithm>

#include "player/window/player.h"

namespace flyback {
namespace {

// clang-format off
constexpr std::array<KeyHelp, 20> kHelp = {{
    {"Space", "Pause"},
    {"Left  Right", "Seek 5 seconds"},
    {"Down  Up", "Seek a minute"},
    {",  .", "Step a frame back or forward"},
    {"<  >", "Previous or next file"},
    {"9  0  m", "Volume down, volume up, mute"},
    {"f", "Full screen"},
    {"L", "Loop this file"},
    {"v", "Subtitles on or off"},
    {"s", "Save a screenshot"},
    {"1  2", "Contrast"},
    {"3  4", "Brightness"},
    {"Tab", "The monitor's menu; then arrows, Enter, Esc"},
    {"a  d  P", "Auto size, degauss, power"},
    {"c  C", "Next or previous monitor"},
    {"r  R", "Next or previous video mode"},
    {"b", "Source on the left, monitor on the right"},
    {"o  z", "Oscilloscope or loupe, at the pointer"},
    {"h", "This help"},
    {"q", "Quit"}}};
// clang-format on

struct Binding {
  std::array<std::string_view, 3> keys;
  void (*action)(Player& player);
};

// With the menu closed, the front panel's arrows are contrast and brightness.
template <Button kButton>
void turn(Player& player) {
  for (int level = 0; level < 2 && player.viewer().menu_wants_arrows(); ++level)
    player.viewer().press(Button::kBack);
  player.viewer().press(kButton);
}

template <Button kButton>
void press(Player& player) {
  player.viewer().press(kButton);
}

template <bool Viewer::Overlays::*kOverlay>
void toggle(Player& player) {
  player.viewer().overlays().*kOverlay = !(player.viewer().overlays().*kOverlay);
}

void toggle_help(Player& player) {
  std::span<const KeyHelp>& help = player.viewer().overlays().help;
  help = help.empty() ? kHelp : std::span<const KeyHelp>();
}

void toggle_full_screen(Player& player) {
  using enum WindowState;
  player.window().set_state(player.window().state() == kWindowed ? kFullScreen : kWindowed);
}

void leave(Player& player) {
  if (!player.viewer().overlays().help.empty()) return toggle_help(player);
  player.window().set_state(WindowState::kWindowed);
}

// clang-format off
constexpr std::array<Binding, 6> kInMenu = {{
    {{"Up"}, press<Button::kUp>},
    {{"Down"}, press<Button::kDown>},
    {{"Left"}, press<Button::kLeft>},
    {{"Right"}, press<Button::kRight>},
    {{"Return"}, press<Button::kMenu>},
    {{"Escape", "Backspace", "Tab"}, press<Button::kBack>}}};

constexpr std::array<Binding, 34> kBindings = {{
    {{"q", "Q"}, [](Player& p) { p.quit(); }},
    {{" ", "p"}, [](Player& p) { p.toggle_pause(); }},
    {{"Left"}, [](Player& p) { p.seek_by(-5); }},
    {{"Right"}, [](Player& p) { p.seek_by(5); }},
    {{"Down"}, [](Player& p) { p.seek_by(-60); }},
    {{"Up"}, [](Player& p) { p.seek_by(60); }},
    {{","}, [](Player& p) { p.step_back(); }},
    {{"."}, [](Player& p) { p.step_forward(); }},
    {{"<"}, [](Player& p) { p.skip(-1); }},
    {{">", "Return"}, [](Player& p) { p.skip(1); }},
    {{"9", "/"}, [](Player& p) { p.change_volume(-5); }},
    {{"0", "*"}, [](Player& p) { p.change_volume(5); }},
    {{"m"}, [](Player& p) { p.toggle_mute(); }},
    {{"f"}, toggle_full_screen},
    {{"Escape"}, leave},
    {{"L", "l"}, [](Player& p) { p.toggle_loop(); }},
    {{"v"}, [](Player& p) { p.toggle_subtitles(); }},
    {{"s", "S"}, [](Player& p) { p.take_screenshot(); }},
    {{"1"}, turn<Button::kLeft>},
    {{"2"}, turn<Button::kRight>},
    {{"3"}, turn<Button::kDown>},
    {{"4"}, turn<Button::kUp>},
    {{"Tab"}, press<Button::kMenu>},
    {{"a"}, press<Button::kAuto>},
    {{"d"}, press<Button::kDegauss>},
    {{"P"}, press<Button::kPower>},
    {{"c"}, [](Player& p) { p.viewer().cycle_monitor(1); }},
    {{"C"}, [](Player& p) { p.viewer().cycle_monitor(-1); }},
    {{"r"}, [](Player& p) { p.viewer().cycle_mode(1); }},
    {{"R"}, [](Player& p) { p.viewer().cycle_mode(-1); }},
    {{"b"}, toggle<&Viewer::Overlays::split>},
    {{"o"}, toggle<&Viewer::Overlays::scope>},
    {{"z"}, toggle<&Viewer::Overlays::loupe>},
    {{"h", "?", "F1"}, toggle_help}}};
// clang-format on

bool act_on(std::span<const Binding> bindings, Player& player, std::string_view key) {
  const auto found = std::find_if(bindings.begin(), bindings.end(), [&](const Binding& binding) {
    return std::find(binding.keys.begin(), binding.keys.end(), key) != binding.keys.end();
  });
  if (found != bindings.end()) found->action(player);
  return found != bindings.end();
}

}  // namespace

void press_key(Player& player, std::string_view key) {
  if (key.empty() || (player.viewer().menu_wants_arrows() && act_on(kInMenu, player, key))) return;
  act_on(kBindings, player, key);
}

}  // namespace flyback
