#include "player/window/panel/rows.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/files.h"
#include "pipeline/base/text.h"
#include "player/window/panel/slider_scale.h"
#include "player/window/panel/theme.h"

namespace flyback {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;
// clang-format off
constexpr auto kSpellings = std::to_array<Spelling>({
    {"rgb", "RGB"}, {"svideo", "S-Video"}, {"rf", "Aerial"}, {"ntsc", "NTSC"}, {"pal", "PAL"},
    {"nes", "NES"}, {"snes", "Super NES"}, {"megadrive", "Mega Drive"}, {"playstation", "PlayStation"},
    {"apple2", "Apple II"}, {"cga", "CGA"}, {"sp", "SP"}, {"lp", "LP"}, {"ep", "EP"}, {"us", "US"},
    {"tda4886", "TDA4886"}, {"tda4887", "TDA4887PS"}, {"tda9206", "TDA9206"}});
constexpr auto kUnitSpellings = std::to_array<Spelling>({
    {"deg", "°"}, {"us", "µs"}, {"uA", "µA"}, {"Mohm", "MΩ"}});
// clang-format on

std::string spelt(std::string_view word, std::span<const Spelling> spellings) {
  for (const auto& [plain, proper] : spellings) {
    if (plain == word) return std::string(proper);
  }
  return std::string(word);
}

std::string in_words(const std::string& value) {
  std::string words = as_utf8(spelt(value, kSpellings));
  if (!words.empty() && words.front() >= 'a' && words.front() <= 'z') words.front() -= 'a' - 'A';
  return words;
}

Chosen other_value_field(const char* example) {
  std::array<char, 256> typed{};
  ImGui::SetNextItemWidth(12 * ImGui::GetFontSize());
  const bool is_entered =
      ImGui::InputTextWithHint("##other", fmt::format("Other, such as {}", example).c_str(),
                               typed.data(), typed.size(), ImGuiInputTextFlags_EnterReturnsTrue);
  return is_entered && typed.front() != 0 ? Chosen(typed.data()) : std::nullopt;
}

// Smaller than ImGui's own, which leaves too little room for the name of a mode.
void draw_list_arrow(ImDrawList& list, ImVec2 right_edge) {
  const float half = std::round(ImGui::GetFontSize() / 4);
  const float x = right_edge.x - 2 * half;
  const float top = std::round(right_edge.y - half / 2);
  list.AddTriangleFilled({x - half, top}, {x + half, top}, {x, top + half + 1}, theme::kFaintText);
}

// Over the last widget, with a notch at the monitor's own value.
void draw_slider(double share, double own_share, float knob) {
  const ImVec2 from = ImGui::GetItemRectMin();
  const ImVec2 to = ImGui::GetItemRectMax();
  const float middle = std::round((from.y + to.y) / 2);
  const float thin = std::round(ImGui::GetFontSize() / 8);
  const auto x_of = [&](double at) {
    return std::round(from.x + as_float(at) * (to.x - from.x - knob));
  };
  const auto bar = [&](float left, float right, float half_height, ImU32 colour) {
    ImGui::GetWindowDrawList()->AddRectFilled({left, middle - half_height},
                                              {right, middle + half_height}, colour);
  };
  const float notch_x = x_of(own_share) + std::round((knob - thin) / 2);
  bar(from.x, to.x, thin, theme::kPointedAt);
  bar(notch_x, notch_x + thin, std::round(0.6F * knob), theme::kPointedAt);
  bar(from.x, x_of(share), thin, theme::kAccent);
  bar(x_of(share), x_of(share) + knob, knob,
      ImGui::IsItemHovered() || ImGui::IsItemActive() ? theme::kBrightAccent : theme::kText);
}

}  // namespace

std::vector<ListEntry> entries_for(const std::vector<std::string>& values) {
  std::vector<ListEntry> entries;
  entries.reserve(values.size());
  for (const std::string& value : values) entries.push_back({value});
  return entries;
}

void add_heading(const char* text) {
  ImGui::Dummy({0, ImGui::GetStyle().ItemSpacing.y});
  add_note(text, theme::kAccent);
}

void add_note(const std::string& text, unsigned colour) {
  if (text.empty()) return;
  ImGui::PushStyleColor(ImGuiCol_Text, colour);
  ImGui::TextWrapped("%s", as_utf8(text).c_str());
  ImGui::PopStyleColor();
}

bool add_main_button(const char* label) {
  ImGui::PushStyleColor(ImGuiCol_Text, theme::kPaper);
  ImGui::PushStyleColor(ImGuiCol_Button, theme::kAccent);
  ImGui::PushStyleColor(ImGuiCol_ButtonHovered, theme::kBrightAccent);
  ImGui::PushStyleColor(ImGuiCol_ButtonActive, theme::kBrightAccent);
  const bool is_clicked =
      ImGui::Button(label, {ImGui::GetContentRegionAvail().x, 2 * ImGui::GetFontSize()});
  ImGui::PopStyleColor(4);
  return is_clicked;
}

// Beside the panel if there is room, where it hides no other row.
void show_help(const std::string& text) {
  const float width = theme::kHelpWidth * ImGui::GetFontSize();
  const float padding = ImGui::GetStyle().WindowPadding.x;
  const ImVec2 beside = {ImGui::GetWindowPos().x - padding, ImGui::GetItemRectMin().y};
  if (beside.x > width + 2 * padding)
    ImGui::SetNextWindowPos(beside, ImGuiCond_Always, {1, beside.y / ImGui::GetIO().DisplaySize.y});
  ImGui::BeginTooltip();
  ImGui::PushTextWrapPos(width);
  ImGui::TextUnformatted(as_utf8(text).c_str());
  ImGui::PopTextWrapPos();
  ImGui::EndTooltip();
}

// The widget is given its width.
template <typename Widget>
Chosen Rows::laid_out(const PanelRow& row, const Widget& widget) {
  const float letter = ImGui::GetFontSize();
  const float label_width = std::round(theme::kLabelWidth * letter);
  const float widget_x = ImGui::GetCursorPosX() + label_width;
  ImGui::PushID(row.label.c_str());
  ImGui::AlignTextToFramePadding();
  ImGui::TextUnformatted(row.label.c_str());
  const ImVec2 corner = ImGui::GetItemRectMin();
  if (ImGui::IsWindowHovered() &&
      ImGui::IsMouseHoveringRect(corner, {corner.x + label_width, corner.y + letter}))
    show_help(row.help);
  ImGui::SameLine(widget_x);
  const float reset_width = std::round(theme::kResetWidth * letter);
  const float width = std::max(ImGui::GetContentRegionAvail().x - reset_width, letter);
  ImGui::BeginGroup();
  Chosen chosen = widget(width);
  ImGui::EndGroup();
  if (ImGui::IsItemActive()) last_used_ = row.label;
  if (ImGui::IsItemHovered() && last_used_ != row.label) show_help(row.help);
  if (row.reset_to && row.reset_to != row.value) {
    ImGui::SameLine(widget_x + width);
    ImGui::PushStyleColor(ImGuiCol_Button, theme::kPaper);
    ImGui::PushStyleColor(ImGuiCol_Text, theme::kAccent);
    if (ImGui::Button("↺", {reset_width, 0})) chosen = row.reset_to;
    ImGui::PopStyleColor(2);
    if (ImGui::IsItemHovered())
      show_help(row.reset_to->empty() ? "Reset" : "Reset to " + *row.reset_to);
  }
  ImGui::PopID();
  return chosen == row.value ? std::nullopt : chosen;
}

Chosen Rows::choice(const PanelRow& row, const std::vector<ListEntry>& entries,
                    const char* example) {
  const auto words_for = [](const ListEntry& entry) {
    return entry.shown.empty() ? in_words(entry.value) : entry.shown;
  };
  return laid_out(row, [&](float width) {
    ListEntry present = {row.value, row.shown};
    for (const ListEntry& entry : entries) {
      if (entry.value == row.value && row.shown.empty()) present = entry;
    }
    Chosen chosen;
    ImGui::SetNextItemWidth(width);
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const bool is_open =
        ImGui::BeginCombo("##value", words_for(present).c_str(),
                          ImGuiComboFlags_HeightLarge | ImGuiComboFlags_NoArrowButton);
    draw_list_arrow(list, {corner.x + width, corner.y + ImGui::GetFrameHeight() / 2});
    if (!is_open) return chosen;
    for (const ListEntry& entry : entries) {
      if (ImGui::Selectable(words_for(entry).c_str(), entry.value == row.value))
        chosen = entry.value;
    }
    if (const Chosen other = example != nullptr ? other_value_field(example) : std::nullopt)
      chosen = other;
    if (chosen || ImGui::IsKeyPressed(ImGuiKey_Escape)) ImGui::CloseCurrentPopup();
    ImGui::EndCombo();
    return chosen;
  });
}

Chosen Rows::on_off(const PanelRow& row) {
  return laid_out(row, [&](float /*width*/) -> Chosen {
    bool is_on = row.value == "true";
    ImGui::Checkbox("##value", &is_on);
    return is_on ? "true" : "false";
  });
}

Chosen Rows::field(const std::string& value, const std::string& hint) {
  const ImGuiID id = ImGui::GetID("##field");
  const auto draft = drafts_.extract(id);
  std::array<char, 1024> typed{};
  (draft ? draft.mapped() : value).copy(typed.data(), typed.size() - 1);
  ImGui::InputTextWithHint("##field", hint.c_str(), typed.data(), typed.size(),
                           ImGuiInputTextFlags_AutoSelectAll);
  if (ImGui::IsItemActive()) {
    drafts_[id] = typed.data();
    return std::nullopt;
  }
  const bool is_given = draft && value != typed.data() && !ImGui::IsKeyPressed(ImGuiKey_Escape);
  return is_given ? Chosen(typed.data()) : std::nullopt;
}

Chosen Rows::text(const PanelRow& row, RowButton* button) {
  return laid_out(row, [&](float width) {
    const float button_width = std::round(4 * ImGui::GetFontSize());
    if (button != nullptr) width -= button_width + ImGui::GetStyle().ItemSpacing.x;
    ImGui::SetNextItemWidth(std::max(width, 1.0F));
    Chosen chosen = field(row.value, row.shown);
    if (button != nullptr) {
      ImGui::SameLine();
      button->was_clicked = ImGui::Button(button->label, {button_width, 0});
    }
    return chosen;
  });
}

Chosen Rows::number(const PanelRow& row, const Key& key, double own_value) {
  const SliderScale scale(key);
  const double value = *std::get<double*>(key.member);
  const std::string unit = spelt(key.unit, kUnitSpellings);
  return laid_out(row, [&](float width) {
    const float letter = ImGui::GetFontSize();
    const float field_width = std::round(letter * (unit.empty() ? 3.2F : theme::kValueWidth));
    const float knob = 2 * std::round(letter / 4);
    const float length = std::max(width - field_width - ImGui::GetStyle().ItemSpacing.x, 2 * knob);
    const bool is_let_go = ImGui::InvisibleButton("##slider", {length, ImGui::GetFrameHeight()});
    if (ImGui::IsItemActivated()) press_is_to_type_ = ImGui::GetIO().KeyCtrl;
    Chosen chosen;
    if (ImGui::IsItemActive() && !press_is_to_type_) {
      const float along = ImGui::GetMousePos().x - ImGui::GetItemRectMin().x - knob / 2;
      chosen = fmt::format("{}", scale.value_at(along / (length - knob)));
    }
    draw_slider(scale.share_of(value), scale.share_of(own_value), knob);

    ImGui::SameLine();
    if (is_let_go && press_is_to_type_) ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(field_width);
    if (const Chosen typed = field(std::string(trim(fmt::format("{:g} {}", value, unit))), "")) {
      std::string_view digits = trim(*typed);
      if (digits.ends_with(unit)) digits.remove_suffix(unit.size());
      chosen = trim(digits);
    }
    return chosen;
  });
}

Chosen Rows::key(const Key& key, const Key& untouched) {
  const PanelRow row = {
      std::string(key.label),
      fmt::format("{}\nTakes {}. This monitor's own is {}.\n{}", replaced(key.help, "`", ""),
                  key.accepted(), untouched.value(), key.name),
      key.text(), untouched.text()};
  if (std::holds_alternative<double*>(key.member))
    return number(row, key, *std::get<double*>(untouched.member));
  if (std::holds_alternative<bool*>(key.member)) return on_off(row);
  return std::holds_alternative<std::string*>(key.member) ? text(row)
                                                          : choice(row, entries_for(key.choices()));
}

}  // namespace flyback
