#include "player/window/panel/look_page.h"

#include <algorithm>

#include "io/user_folders.h"
#include "pipeline/base/text.h"
#include "player/window/panel/theme.h"
#include "player/window/player.h"

namespace flyback {
namespace {

constexpr std::string_view kLookSection = "look";
constexpr auto kSectionTitles = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"controls", "The monitor's controls"},
    {"link", "Television signal"},
    {"tape", "VHS tape"},
    {"rf", "Aerial"},
    {"decoder", "Colour decoder"},
    {"signal", "Graphics card and cable"},
    {"preamp", "Preamplifier"},
    {"deflection", "Scan rates"},
    {"supply", "High voltage"},
    {"gun", "Electron guns"},
    {"phosphor", "Phosphor"},
    {"tube", "Tube and glass"},
});

// Empty for a key that is in none.
std::string_view section_of(const Key& key) {
  const std::size_t dot = key.name.find('.');
  return key.name.substr(0, dot == std::string_view::npos ? 0 : dot);
}

std::string title_of_section(std::string_view section) {
  for (const auto& [name, title] : kSectionTitles) {
    if (name == section) return std::string(title);
  }
  return std::string(section);
}

std::string found_text(std::optional<Size> size) {
  return size ? fmt::format("Auto: {}x{}", size->width, size->height) : "Auto: none";
}

std::string monitor_file_named(std::string_view typed) {
  const std::string path = typed_path(typed);
  if (path.empty()) throw Error("give the monitor file a name");
  return extension_of(path) == "toml" ? path : path + ".toml";
}

}  // namespace

LookPage::LookPage(PanelParts& parts)
    : parts_(parts),
      tuning_(parts.player.tuning()),
      gallery_(parts.host, monitors_on_offer(tuning_.choice())) {}

void LookPage::lay_out() {
  shown_ = tuning_.in_effect();
  shown_.link.kind = link_in_use(shown_);
  untouched_ = tuning_.untouched();
  add_history();
  const float footer = ImGui::GetFrameHeightWithSpacing() + ImGui::GetStyle().ItemSpacing.y;
  ImGui::BeginChild("settings", {0, -footer}, 0, ImGuiWindowFlags_AlwaysVerticalScrollbar);
  add_monitors();
  add_link();
  add_heading("Look");
  add_section(kLookSection);
  add_lines();
  add_heading("Picture");
  add_framing();
  add_cutout();
  add_heading("Everything else");
  add_other_sections();
  ImGui::EndChild();
  add_saving();
}

// Most of what is tuned is lost when the window closes.
void LookPage::tune(PanelParts::Deed deed) {
  parts_.player.keep_open();
  parts_.changes.push_back(std::move(deed));
}

void LookPage::set_option(const char* name, const Chosen& value) {
  if (value) tune([this, name, value] { tuning_.set_option(name, *value); });
}

PanelRow LookPage::option_row(const char* name, const char* label, const char* usual) const {
  const FramingOption& option = *find_framing_option(name);
  return {label, fmt::format("{}.\n--{}", option.help, name),
          option.get(tuning_.choice().framing).value_or(usual), usual};
}

void LookPage::add_history() {
  const auto button = [&](const char* label, bool is_of_use, const char* help,
                          void (Tuning::*deed)()) {
    ImGui::BeginDisabled(!is_of_use);
    if (ImGui::Button(label)) tune([this, deed] { (tuning_.*deed)(); });
    ImGui::EndDisabled();
    if (ImGui::IsItemHovered()) show_help(help);
  };
  button("Undo", tuning_.can_undo(), "Ctrl+Z", &Tuning::undo);
  ImGui::SameLine();
  button("Redo", tuning_.can_redo(), "Ctrl+Shift+Z", &Tuning::redo);
  ImGui::SameLine();
  button("Reset all", true, "Back to this monitor's own settings", &Tuning::reset_all);
}

void LookPage::add_monitors() {
  if (const Chosen name = gallery_.lay_out(tuning_.loaded().name))
    tune([this, name] { tuning_.select_monitor(*name); });
  // Always two lines, so that the rows below stay where they are.
  ImGui::PushFont(parts_.host.small_font());
  ImGui::BeginChild("description", {0, 2 * ImGui::GetFontSize()}, 0,
                    ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  add_note(shown_.description, theme::kFaintText);
  ImGui::EndChild();
  ImGui::PopFont();
}

void LookPage::add_key(std::size_t index) {
  const Chosen value = parts_.rows.key(keys_[index], untouched_keys_[index]);
  if (!value) return;
  tune([this, name = std::string(keys_[index].name), value] {
    // Choosing RGB takes away whatever would make it composite again.
    if (name == "link.kind" && value == "rgb") {
      if (shown_.link.console != Console::kNone) tuning_.set_key({"link.console", "none"});
      if (shown_.tape.speed != TapeSpeed::kOff) tuning_.set_key({"tape.speed", "off"});
    }
    tuning_.set_key({name, *value});
  });
}

void LookPage::add_key(std::string_view name) {
  add_key(static_cast<std::size_t>(&find_key(keys_, name) - keys_.data()));
}

void LookPage::add_section(std::string_view section) {
  ImGui::PushID(std::string(section).c_str());
  for (std::size_t index = 0; index < keys_.size(); ++index) {
    if (section_of(keys_[index]) == section) add_key(index);
  }
  ImGui::PopID();
}

void LookPage::add_lines() {
  PanelRow row = option_row("lines", "Number of lines", "auto");
  if (row.value == "auto")
    row.shown = fmt::format("Auto: {}", tuning_.media().monitor().mode().v.active);
  set_option("lines", parts_.rows.choice(
                          row, entries_for({"auto", "200", "240", "288", "360", "480"}), "300"));
  add_note(parts_.player.notices().followed(Notices::kLines), theme::kWarning);
}

void LookPage::add_link() {
  for (const std::string_view name : {"link.kind", "link.console", "tape.speed"}) add_key(name);
}

void LookPage::add_framing() {
  const FramingOptions& framing = tuning_.choice().framing;
  Rows& rows = parts_.rows;
  PanelRow mode = option_row("mode", "Video mode", "auto");
  if (framing.mode) mode.value = framing.mode->name;
  if (!framing.mode) mode.shown = "Auto: " + tuning_.media().monitor().mode().name;
  std::vector<std::string> modes = tuning_.modes_on_offer();
  modes.insert(modes.begin(), "auto");
  set_option("mode", rows.choice(mode, entries_for(modes), "512x384@60"));

  set_option("fit", rows.choice(option_row("fit", "Fit", framing.fills ? "cover" : "contain"),
                                {{"contain", "Show all of it"},
                                 {"cover", "Cover the tube"},
                                 {"stretch", "Stretch"}}));
  set_option("fill", rows.on_off(option_row("fill", "Fill the window", "false")));
  add_note(parts_.player.notices().followed(Notices::kFill), theme::kWarning);
  set_option("portrait", rows.on_off(option_row("portrait", "On its side", "false")));
}

void LookPage::add_cutout() {
  constexpr std::string_view kOfThisFile = "\nWhat you choose here belongs to this file.";
  const auto& [crop, grid] = parts_.player.info().cutout;
  PanelRow pixels = option_row("pixels", "Pixel grid", "auto");
  pixels.help += kOfThisFile;
  if (pixels.value == "auto")
    pixels.shown = found_text(grid ? std::optional(grid->size()) : std::nullopt);
  // Unasked, some sources are not searched, so choosing auto is a change.
  if (tuning_.choice().framing.pixels.kind == PixelsOption::kNotGiven)
    pixels.reset_to = pixels.value = "";
  set_option("pixels", parts_.rows.choice(
                           pixels,
                           entries_for({"auto", "off", "160x144", "240x160", "256x192", "256x224",
                                        "256x240", "320x200", "320x224", "320x240", "384x224"}),
                           "304x224"));

  PanelRow cropping = option_row("crop", "Crop", "off");
  cropping.help += kOfThisFile;
  if (cropping.value == "auto")
    cropping.shown = found_text(crop ? std::optional(crop->size) : std::nullopt);
  set_option("crop",
             parts_.rows.choice(cropping, {{"off"}, {"auto", "Take black bars off"}}, "640:360"));
}

void LookPage::add_other_sections() {
  std::vector<std::string_view> done = {"", kLookSection};
  for (const Key& key : keys_) {
    const std::string_view section = section_of(key);
    if (std::find(done.begin(), done.end(), section) != done.end()) continue;
    done.push_back(section);
    ImGui::PushStyleColor(ImGuiCol_Header, theme::kField);
    const bool is_open = ImGui::CollapsingHeader((title_of_section(section) + "##section").c_str());
    ImGui::PopStyleColor();
    if (is_open) add_section(section);
  }
  add_section("");
}

void LookPage::add_saving() {
  ImGui::Separator();
  const bool is_clicked = ImGui::Button(path_to_replace_.empty() ? "Save as" : "Replace",
                                        {5 * ImGui::GetFontSize(), 0});
  if (ImGui::IsItemHovered()) show_help("Writes a monitor file, for --monitor");
  ImGui::SameLine();
  ImGui::SetNextItemWidth(-1);
  const bool is_edited = ImGui::InputText("##file", file_name_.data(), file_name_.size(),
                                          ImGuiInputTextFlags_AutoSelectAll);
  if (is_edited) {
    path_to_replace_.clear();
    parts_.player.notices().withdraw(Notices::kRefusal);
  }
  if (is_clicked || (ImGui::IsItemDeactivated() && ImGui::IsKeyPressed(ImGuiKey_Enter)))
    parts_.changes.emplace_back([this] { save(); });
}

void LookPage::save() {
  const std::string path = monitor_file_named(file_name_.data());
  if (std::error_code ignored; std::filesystem::exists(path, ignored) && path != path_to_replace_) {
    path_to_replace_ = path;
    throw Error("{} exists; press Replace, or give another name", shown_path(path));
  }
  path_to_replace_.clear();
  tuning_.save_as(path);
}

}  // namespace flyback
