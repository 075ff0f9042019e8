#include "player/window/panel/gallery.h"

#include <algorithm>

#include "io/files.h"
#include "io/monitor_file.h"
#include "player/window/panel/theme.h"

namespace flyback {

void Gallery::take_pictures() {
  if (!pictures_ || pictures_->size() != host_.picture_size())
    pictures_.emplace(monitors_, host_.picture_size());
  if (font_serial_ != host_.picture().font_serial) shown_ = 0;
  for (; shown_ < pictures_->count_made(); ++shown_)
    host_.set_picture(shown_, pictures_->entry(shown_).picture.view());
  font_serial_ = host_.picture().font_serial;
}

bool Gallery::add_tile(int index, bool is_present) {
  const std::string& name = monitors_[index];
  const auto width = static_cast<float>(host_.picture_size().width);
  const auto height = static_cast<float>(host_.picture_size().height);
  const float edge = std::round(ImGui::GetFontSize() / 8);
  ImGui::PushID(index);
  const bool is_clicked =
      ImGui::InvisibleButton("##monitor", {width, height + ImGui::GetFontSize()});
  ImGui::PopID();
  const ImVec2 from = ImGui::GetItemRectMin();
  const ImVec2 to = {from.x + width, from.y + height};
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(from, to, theme::kField);
  if (index < shown_) {
    const ImGuiHost::Tile tile = host_.tile_of_picture(index);
    list.AddImage(ImGui::GetIO().Fonts->TexID, from, to,
                  {as_float(tile.from.x), as_float(tile.from.y)},
                  {as_float(tile.to.x), as_float(tile.to.y)});
  }
  if (is_present || ImGui::IsItemHovered()) {
    const ImU32 colour = is_present ? theme::kAccent : theme::kText;
    list.AddRectFilled(from, {to.x, from.y + edge}, colour);
    list.AddRectFilled(from, {from.x + edge, to.y}, colour);
    list.AddRectFilled({from.x, to.y - edge}, to, colour);
    list.AddRectFilled({to.x - edge, from.y}, to, colour);
  }
  if (ImGui::IsItemHovered() && !is_present && index < shown_)
    show_help(pictures_->entry(index).description + "\n--monitor " + name);

  const std::string caption =
      is_preset(name) ? name : as_utf8(std::filesystem::path(name).filename());
  ImGui::PushFont(host_.small_font());
  list.PushClipRect(from, ImGui::GetItemRectMax(), true);
  const float spare = std::max(width - ImGui::CalcTextSize(caption.c_str()).x, 0.0F);
  list.AddText({from.x + std::floor(spare / 2), to.y + 1},
               is_present ? theme::kAccent : theme::kText, caption.c_str());
  list.PopClipRect();
  ImGui::PopFont();
  return is_clicked;
}

Chosen Gallery::lay_out(const std::string& present) {
  constexpr int kColumns = 4;
  take_pictures();
  const auto tiles_width = static_cast<float>(kColumns * host_.picture_size().width);
  const float gap =
      std::max(std::floor((ImGui::GetContentRegionAvail().x - tiles_width) / (kColumns - 1)), 0.0F);
  Chosen chosen;
  for (int index = 0; index < std::ssize(monitors_); ++index) {
    if (index % kColumns != 0) ImGui::SameLine(0, gap);
    if (add_tile(index, monitors_[index] == present)) chosen = monitors_[index];
  }
  return chosen;
}

}  // namespace flyback
