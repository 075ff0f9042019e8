// The player's keys: mpv's where it has one.
#include "player/window/keys.h"

#include <algorithm>

#include "player/window/player.h"
#include "player/window/speeds.h"

namespace flyback {
namespace {

// clang-format off
constexpr std::array<KeyHelp, 29> kHelp = {{
    {"t", "Tune the look"},
    {"Ctrl+O", "Open a file"},
    {"e  Ctrl+E", "Export this file as you see it; or choose how first"},
    {"Ctrl+Z", "Undo a change to the monitor; with Shift, redo it"},
    {"Mouse", "Click to pause, twice for full screen; wheel for volume"},
    {"Space", "Pause"},
    {"Left  Right", "Seek 5 seconds"},
    {"Down  Up", "Seek a minute"},
    {"PgDn  PgUp", "Previous or next chapter"},
    {",  .", "Step a frame back or forward"},
    {"[  ]  Backspace", "Slower, faster, usual speed"},
    {"<  >", "Previous or next file"},
    {"9  0  m", "Volume down, volume up, mute"},
    {"f", "Full screen"},
    {"L", "Loop this file"},
    {"v", "Subtitles on or off"},
    {"#  j", "Next sound track, next subtitles"},
    {"-  +", "Sound earlier or later"},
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

// Only a key that steps a value repeats while it is held.
enum Holding : std::uint8_t { kOnce, kRepeats };

struct Binding {
  std::array<std::string_view, 4> keys;
  void (*action)(Player& player);
  Holding holding = kOnce;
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

void leave(Player& player) {
  if (!player.viewer().overlays().help.empty()) return toggle_help(player);
  if (player.mouse().close_menu()) return;
  if (player.panel().is_open()) return player.panel().close();
  player.window().set_state(WindowState::kWindowed);
}

// clang-format off
constexpr std::array<Binding, 6> kInMenu = {{
    {{"Up"}, press<Button::kUp>, kRepeats},
    {{"Down"}, press<Button::kDown>, kRepeats},
    {{"Left"}, press<Button::kLeft>, kRepeats},
    {{"Right"}, press<Button::kRight>, kRepeats},
    {{"Return"}, press<Button::kMenu>},
    {{"Escape", "Backspace", "Tab"}, press<Button::kBack>}}};

constexpr std::array<Binding, 50> kBindings = {{
    {{"q", "Q", "Ctrl+C", "Ctrl+W"}, [](Player& p) { p.quit(); }},
    {{" ", "p"}, [](Player& p) { p.toggle_pause(); }},
    {{"Left"}, [](Player& p) { p.seek_by(-5); }, kRepeats},
    {{"Right"}, [](Player& p) { p.seek_by(5); }, kRepeats},
    {{"Down"}, [](Player& p) { p.seek_by(-60); }, kRepeats},
    {{"Up"}, [](Player& p) { p.seek_by(60); }, kRepeats},
    {{","}, [](Player& p) { p.step_back(); }, kRepeats},
    {{"."}, [](Player& p) { p.step_forward(); }, kRepeats},
    {{"<"}, [](Player& p) { p.navigator().skip(-1); }},
    {{">", "Return"}, [](Player& p) { p.navigator().skip(1); }},
    {{"9", "/"}, [](Player& p) { p.tracks().change_volume(-5); }, kRepeats},
    {{"0", "*"}, [](Player& p) { p.tracks().change_volume(5); }, kRepeats},
    {{"m"}, [](Player& p) { p.tracks().toggle_mute(); }},
    {{"f"}, [](Player& p) { p.toggle_full_screen(); }},
    {{"Escape"}, leave},
    {{"L", "l"}, [](Player& p) { p.navigator().toggle_loop(); }},
    {{"v"}, [](Player& p) { p.tracks().toggle_subtitles(); }},
    {{"j"}, [](Player& p) { p.tracks().cycle_subtitles(1); }},
    {{"J"}, [](Player& p) { p.tracks().cycle_subtitles(-1); }},
    {{"#"}, [](Player& p) { p.cycle_sound_track(); }},
    {{"-", "Ctrl+-"}, [](Player& p) { p.delay_sound(-0.1); }, kRepeats},
    {{"+", "=", "Ctrl++", "Ctrl+="}, [](Player& p) { p.delay_sound(0.1); }, kRepeats},
    {{"PageDown"}, [](Player& p) { p.skip_chapter(-1); }},
    {{"PageUp"}, [](Player& p) { p.skip_chapter(1); }},
    {{"["}, [](Player& p) { p.set_speed(stepped_speed(p.navigator().speed(), -1)); }},
    {{"]"}, [](Player& p) { p.set_speed(stepped_speed(p.navigator().speed(), 1)); }},
    {{"Backspace"}, [](Player& p) { p.set_speed(1); }},
    {{"t"}, [](Player& p) { p.panel().toggle(PanelPage::kLook); }},
    {{"Ctrl+O"}, [](Player& p) { p.panel().toggle(PanelPage::kOpen); }},
    {{"Ctrl+E"}, [](Player& p) { p.panel().toggle(PanelPage::kExport); }},
    {{"Ctrl+Z"}, [](Player& p) { p.tuning().undo(); }, kRepeats},
    {{"Ctrl+Shift+Z", "Ctrl+Y"}, [](Player& p) { p.tuning().redo(); }, kRepeats},
    {{"e"}, [](Player& p) { p.toggle_export(); }},
    {{"s", "S"}, [](Player& p) { p.take_screenshot(); }},
    {{"1"}, turn<Button::kLeft>, kRepeats},
    {{"2"}, turn<Button::kRight>, kRepeats},
    {{"3"}, turn<Button::kDown>, kRepeats},
    {{"4"}, turn<Button::kUp>, kRepeats},
    {{"Tab"}, press<Button::kMenu>},
    {{"a"}, press<Button::kAuto>},
    {{"d"}, press<Button::kDegauss>},
    {{"P"}, press<Button::kPower>},
    {{"c"}, [](Player& p) { p.tuning().cycle_monitor(1); }},
    {{"C"}, [](Player& p) { p.tuning().cycle_monitor(-1); }},
    {{"r"}, [](Player& p) { p.tuning().cycle_mode(1); }},
    {{"R"}, [](Player& p) { p.tuning().cycle_mode(-1); }},
    {{"b"}, toggle<&Viewer::Overlays::split>},
    {{"o"}, toggle<&Viewer::Overlays::scope>},
    {{"z"}, toggle<&Viewer::Overlays::loupe>},
    {{"h", "?", "F1"}, toggle_help}}};
// clang-format on

bool act_on(std::span<const Binding> bindings, Player& player, const WindowEvent& key) {
  const auto found = std::find_if(bindings.begin(), bindings.end(), [&](const Binding& binding) {
    return std::find(binding.keys.begin(), binding.keys.end(), key.text) != binding.keys.end();
  });
  if (found == bindings.end()) return false;
  if (!key.is_repeat || found->holding == kRepeats) found->action(player);
  return true;
}

}  // namespace

void press_key(Player& player, const WindowEvent& key) {
  if (key.text.empty() || (player.viewer().menu_wants_arrows() && act_on(kInMenu, player, key)))
    return;
  act_on(kBindings, player, key);
}

void do_what_key_does(Player& player, std::string_view key) {
  act_on(kBindings, player, {.kind = WindowEvent::kKey, .text = std::string(key)});
}

}  // namespace flyback
