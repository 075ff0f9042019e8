#include "player/window/panel/panel.h"

#include <imgui.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "pipeline/base/text.h"
#include "player/window/panel/rows.h"
#include "player/window/seek_bar.h"

namespace flyback {
namespace {

constexpr float kPanelWidth = 25;  // In heights of the font.
constexpr std::string_view kLookSection = "look";

// Empty for a key that is in none.
std::string_view section_of(const Key& key) {
  const std::size_t dot = key.name.find('.');
  return key.name.substr(0, dot == std::string_view::npos ? 0 : dot);
}

PanelRow option_row(const char* name, std::string value) {
  return {name, fmt::format("--{}\n{}", name, find_framing_option(name)->help), std::move(value)};
}

std::string size_text(Size size) { return fmt::format("{}x{}", size.width, size.height); }

std::string path_for(std::string_view typed) {
  std::string path(trim(typed));
  if (path.empty()) throw Error("give the monitor file a name");
  if (const char* home = std::getenv("HOME"); home != nullptr && path.starts_with("~/"))
    path.replace(0, 1, home);
  return extension_of(path) == "toml" ? path : path + ".toml";
}

}  // namespace

Panel::Panel(Tuning& tuning, Notices& notices, SetPixels set_pixels)
    : tuning_(tuning), notices_(notices), set_pixels_(std::move(set_pixels)) {}

void Panel::lay_out(Size window, double now_s, const Cutout& cutout) {
  shown_ = tuning_.in_effect();
  untouched_ = tuning_.untouched();
  host_.begin_layout(window, now_s);
  const auto right = static_cast<float>(window.width);
  const float width = std::min(kPanelWidth * ImGui::GetFontSize(), right);
  ImGui::SetNextWindowPos({right - width, 0});
  ImGui::SetNextWindowSizeConstraints({width, 0},
                                      {width, as_float(std::max(SeekBar::top_in(window), 1.0))});
  ImGui::Begin(
      "Tuning", nullptr,
      ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_AlwaysAutoResize);
  add_monitor();
  add_link();
  add_keys(kLookSection);
  add_framing(cutout);
  add_saving();
  add_sections();
  ImGui::End();
  host_.end_layout();
  try {
    if (change_) std::exchange(change_, nullptr)();
  } catch (const Error& error) {
    notices_.show(error.what());
  }
}

void Panel::add_monitor() {
  const PanelRow row = {"monitor", "--monitor\n" + as_utf8(shown_.description),
                        tuning_.loaded().name};
  if (const Chosen name = choice_row(row, monitors_on_offer(tuning_.choice())))
    change_ = [this, name] { tuning_.select_monitor(*name); };
}

// Choosing RGB takes away whatever would make it composite again.
void Panel::add_link() {
  Settings in_use = shown_;
  in_use.link.kind = link_in_use(shown_);
  const std::vector<Key> keys = keys_of(in_use);
  const auto chosen_for = [&](const char* flag, std::string_view name) {
    const Key& key = find_key(keys, name);
    return choice_row({flag, fmt::format("--{}\n{}", flag, key.help), key.text()}, key.choices());
  };
  if (const Chosen kind = chosen_for("link", "link.kind")) {
    change_ = [this, kind] {
      if (kind == "rgb" && shown_.link.console != Console::kNone)
        tuning_.set_key({"link.console", "none"});
      if (kind == "rgb" && shown_.tape.speed != TapeSpeed::kOff)
        tuning_.set_key({"tape.speed", "off"});
      tuning_.set_key({"link.kind", *kind});
    };
  }
  if (const Chosen console = chosen_for("console", "link.console"))
    change_ = [this, console] { tuning_.set_key({"link.console", *console}); };
}

void Panel::add_keys(std::string_view section) {
  const std::vector<Key> keys = keys_of(shown_);
  const std::vector<Key> untouched = keys_of(untouched_);
  ImGui::PushID(std::string(section).c_str());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (section_of(keys[i]) != section) continue;
    if (const Chosen value = key_row(keys[i], untouched[i]))
      change_ = [this, name = keys[i].name, value] {
        tuning_.set_key({std::string(name), *value});
      };
  }
  ImGui::PopID();
}

void Panel::add_framing(const Cutout& cutout) {
  const FramingOptions& framing = tuning_.choice().framing;
  const auto set = [this](const char* name, const Chosen& value) {
    if (value) change_ = [this, name, value] { tuning_.set_option(name, *value); };
  };
  ImGui::Separator();
  std::vector<std::string> modes = tuning_.modes_on_offer();
  modes.insert(modes.begin(), "auto");
  const std::string automatic = fmt::format("auto: {}", tuning_.media().monitor().mode().name);
  set("mode", choice_row(option_row("mode", framing.mode ? framing.mode->name : automatic), modes));

  const std::vector<std::string> fits = {"contain", "cover", "stretch"};
  const Fit fit = framing.fit.value_or(framing.fills ? Fit::kCover : Fit::kContain);
  set("fit", choice_row(option_row("fit", fits[static_cast<std::size_t>(fit)]), fits));
  set("fill", switch_row(option_row("fill", framing.fills ? "true" : "false")));

  const PixelsOption& pixels = framing.pixels;
  const std::string grid = pixels.kind == PixelsOption::kGiven ? size_text(pixels.size)
                           : pixels.kind == PixelsOption::kOff
                               ? "off"
                               : "auto: " + (cutout.grid ? size_text(cutout.grid->size()) : "none");
  Chosen chosen = choice_row(option_row("pixels", grid),
                             {"auto", "off", "160x144", "240x160", "256x192", "256x224", "256x240",
                              "320x200", "320x224", "320x240", "384x224"});
  const PanelRow other = {"other grid", "Type its size, such as 304x224, and press Enter.", ""};
  if (const Chosen typed = text_row(other)) chosen = typed;
  if (chosen) change_ = [this, chosen] { set_pixels_(*chosen); };
}

void Panel::add_saving() {
  ImGui::Separator();
  const float field_x = ImGui::GetCursorPosX() + 5 * ImGui::GetFontSize();
  const bool is_clicked = ImGui::Button(path_to_replace_.empty() ? "Save as" : "Replace");
  ImGui::SameLine(field_x);
  ImGui::SetNextItemWidth(-1);
  const bool is_edited = ImGui::InputText("##file", file_name_.data(), file_name_.size(),
                                          ImGuiInputTextFlags_AutoSelectAll);
  if (is_edited) path_to_replace_.clear();
  if (is_clicked || (ImGui::IsItemDeactivated() && ImGui::IsKeyPressed(ImGuiKey_Enter)))
    change_ = [this] { save(); };
  ImGui::Separator();
}

void Panel::save() {
  const std::string path = path_for(file_name_.data());
  if (std::error_code ignored; std::filesystem::exists(path, ignored) && path != path_to_replace_) {
    path_to_replace_ = path;
    throw Error("{} exists; press Replace, or give another name", shown_path(path));
  }
  path_to_replace_.clear();
  tuning_.save_as(path);
}

void Panel::add_sections() {
  std::vector<std::string_view> done = {"", kLookSection};
  for (const Key& key : keys_of(shown_)) {
    const std::string_view section = section_of(key);
    if (std::find(done.begin(), done.end(), section) != done.end()) continue;
    done.push_back(section);
    if (ImGui::CollapsingHeader(fmt::format("{}##section", section).c_str())) add_keys(section);
  }
  add_keys("");
}

}  // namespace flyback
