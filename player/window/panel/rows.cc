#include "player/window/panel/rows.h"

#include <fmt/format.h>
#include <imgui.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/files.h"
#include "pipeline/base/numbers.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

// In heights of the font.
constexpr float kLabelWidth = 10;
constexpr float kResetWidth = 3;
constexpr float kHelpWidth = 22;

// Beside the panel if there is room, where it hides no other row.
void show_help(const PanelRow& row) {
  const ImVec2 beside = {ImGui::GetWindowPos().x, ImGui::GetItemRectMin().y};
  if (beside.x > (kHelpWidth + 1) * ImGui::GetFontSize())
    ImGui::SetNextWindowPos(beside, ImGuiCond_Always, {1, beside.y / ImGui::GetIO().DisplaySize.y});
  ImGui::BeginTooltip();
  ImGui::PushTextWrapPos(kHelpWidth * ImGui::GetFontSize());
  ImGui::TextUnformatted(row.help.c_str());
  ImGui::PopTextWrapPos();
  ImGui::EndTooltip();
}

template <typename Widget>
Chosen laid_out(const PanelRow& row, const Widget& widget) {
  const float letter = ImGui::GetFontSize();
  ImGui::PushID(row.label.c_str());
  ImGui::AlignTextToFramePadding();
  ImGui::TextUnformatted(row.label.c_str());
  if (ImGui::IsItemHovered()) show_help(row);
  ImGui::SameLine(kLabelWidth * letter);
  const float width = std::max(ImGui::GetContentRegionAvail().x - kResetWidth * letter, letter);
  const float reset_x = ImGui::GetCursorPosX() + width + ImGui::GetStyle().ItemInnerSpacing.x;
  ImGui::SetNextItemWidth(width);
  Chosen chosen = widget();
  if (ImGui::IsItemHovered() && !ImGui::IsItemActive()) show_help(row);
  if (row.reset_to && row.reset_to != row.value) {
    ImGui::SameLine(reset_x);
    if (ImGui::Button("reset")) chosen = row.reset_to;
  }
  ImGui::PopID();
  return chosen == row.value ? std::nullopt : chosen;
}

// A slider's steps are a thousandth of its range or less, but for the controls, which count to 100.
Chosen number_row(const PanelRow& row, const Key& key) {
  const double range = key.highest - key.lowest;
  const int decimals =
      key.unit.empty() && range == 100 ? 0 : std::clamp(3 - floor_to_int(std::log10(range)), 0, 6);
  const std::string format = fmt::format("%.{}f{}{}", decimals, key.unit.empty() ? "" : " ",
                                         replaced(key.unit, "%", "%%"));
  return laid_out(row, [&]() -> Chosen {
    double value = *std::get<double*>(key.member);
    if (!ImGui::SliderScalar("##value", ImGuiDataType_Double, &value, &key.lowest, &key.highest,
                             format.c_str(), ImGuiSliderFlags_AlwaysClamp))
      return std::nullopt;
    return fmt::format("{}", std::clamp(value, key.lowest, key.highest));
  });
}

}  // namespace

Chosen choice_row(const PanelRow& row, const std::vector<std::string>& choices) {
  return laid_out(row, [&] {
    Chosen chosen;
    if (!ImGui::BeginCombo("##value", as_utf8(row.value).c_str(), ImGuiComboFlags_HeightLarge))
      return chosen;
    for (const std::string& choice : choices) {
      if (ImGui::Selectable(as_utf8(choice).c_str(), choice == row.value)) chosen = choice;
    }
    ImGui::EndCombo();
    return chosen;
  });
}

Chosen switch_row(const PanelRow& row) {
  return laid_out(row, [&]() -> Chosen {
    bool is_on = row.value == "true";
    ImGui::Checkbox("##value", &is_on);
    return is_on ? "true" : "false";
  });
}

Chosen text_row(const PanelRow& row) {
  return laid_out(row, [&]() -> Chosen {
    std::array<char, 1024> buffer{};
    row.value.copy(buffer.data(), buffer.size() - 1);
    const bool is_entered =
        ImGui::InputText("##value", buffer.data(), buffer.size(),
                         ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    return is_entered ? Chosen(buffer.data()) : std::nullopt;
  });
}

Chosen key_row(const Key& key, const Key& untouched) {
  const bool is_number = std::holds_alternative<double*>(key.member);
  const PanelRow row = {std::string(split(key.name, '.').back()),
                        fmt::format("{}\n{}\nTakes {}. This monitor's own is {}.{}", key.name,
                                    key.help, key.accepted(), untouched.value(),
                                    is_number ? "\nCtrl+click to type a value." : ""),
                        key.text(), untouched.text()};
  if (is_number) return number_row(row, key);
  if (std::holds_alternative<bool*>(key.member)) return switch_row(row);
  return std::holds_alternative<std::string*>(key.member) ? text_row(row)
                                                          : choice_row(row, key.choices());
}

}  // namespace flyback
