// The panel's colours and measures.
#pragma once

#include <imgui.h>

#include "pipeline/base/numbers.h"

namespace flyback::theme {

inline constexpr ImU32 kPaper = IM_COL32(26, 27, 30, 255);
inline constexpr ImU32 kField = IM_COL32(45, 47, 52, 255);
inline constexpr ImU32 kButton = IM_COL32(60, 63, 70, 255);
inline constexpr ImU32 kPointedAt = IM_COL32(78, 82, 91, 255);
inline constexpr ImU32 kText = IM_COL32(230, 230, 232, 255);
inline constexpr ImU32 kFaintText = IM_COL32(150, 153, 160, 255);
inline constexpr ImU32 kAccent = IM_COL32(255, 176, 64, 255);
inline constexpr ImU32 kBrightAccent = IM_COL32(255, 200, 120, 255);
inline constexpr ImU32 kWarning = IM_COL32(255, 230, 102, 255);

// In heights of the font.
inline constexpr float kLabelWidth = 8.1F;
inline constexpr float kValueWidth = 4.7F;
inline constexpr float kResetWidth = 1.5F;
inline constexpr float kHelpWidth = 22;
inline constexpr double kSmallText = 0.82;
inline constexpr Point kPresetPicture = {4.85, 2.9};

ImGuiStyle style_for(int font_height_pixels);

}  // namespace flyback::theme
