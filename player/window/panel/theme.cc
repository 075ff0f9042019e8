#include "player/window/panel/theme.h"

#include <initializer_list>

namespace flyback::theme {

// Square and opaque: without a GPU, SDL is quick only with plain rectangles.
ImGuiStyle style_for(int font_height_pixels) {
  const auto letters = [&](double count) {
    return as_float(std::round(count * font_height_pixels));
  };
  ImGuiStyle style;
  ImGui::StyleColorsDark(&style);
  style.WindowPadding = {letters(0.65), letters(0.6)};
  style.FramePadding = {letters(0.4), letters(0.22)};
  style.ItemSpacing = {letters(0.35), letters(0.27)};
  style.ItemInnerSpacing = {letters(0.3), letters(0.3)};
  style.ScrollbarSize = style.GrabMinSize = letters(0.7);
  style.ScrollbarRounding = style.WindowBorderSize = 0;
  style.AntiAliasedLines = false;
  const auto paint = [&](std::initializer_list<ImGuiCol> parts, ImU32 colour) {
    for (const ImGuiCol part : parts) style.Colors[part] = ImGui::ColorConvertU32ToFloat4(colour);
  };
  paint({ImGuiCol_WindowBg, ImGuiCol_PopupBg, ImGuiCol_ScrollbarBg}, kPaper);
  paint({ImGuiCol_FrameBg}, kField);
  paint({ImGuiCol_Button, ImGuiCol_Header, ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive,
         ImGuiCol_Separator},
        kButton);
  paint({ImGuiCol_ButtonHovered, ImGuiCol_ButtonActive, ImGuiCol_HeaderHovered,
         ImGuiCol_HeaderActive, ImGuiCol_ScrollbarGrab, ImGuiCol_Border},
        kPointedAt);
  paint({ImGuiCol_Text}, kText);
  paint({ImGuiCol_TextDisabled}, kFaintText);
  paint({ImGuiCol_CheckMark, ImGuiCol_PlotHistogram}, kAccent);
  return style;
}

}  // namespace flyback::theme
