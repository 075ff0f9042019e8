#include "player/window/panel/file_browser.h"

#include <utility>

#include "io/files.h"
#include "io/user_folders.h"
#include "pipeline/base/error.h"
#include "player/window/panel/theme.h"

namespace flyback {
namespace {

void draw_folder_icon(ImVec2 at) {
  const float letter = ImGui::GetFontSize();
  const auto point = [&](float x, float y) {
    return ImVec2(std::round(at.x + x * letter), std::round(at.y + y * letter));
  };
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(point(0.2F, 0.3F), point(0.65F, 0.5F), theme::kAccent);
  list.AddRectFilled(point(0.2F, 0.45F), point(1.2F, 1.1F), theme::kAccent);
}

// A name is drawn as text, since ImGui would read a ## in a label.
bool add_entry(const std::string& path, bool is_a_folder) {
  const float letter = ImGui::GetFontSize();
  const ImVec2 at = ImGui::GetCursorScreenPos();
  ImGui::PushID(path.c_str());
  const bool is_clicked = ImGui::Selectable("##entry", false, 0, {0, std::round(1.4F * letter)});
  ImGui::PopID();
  const std::string name = on_one_line(as_utf8(std::filesystem::path(path).filename()));
  const ImVec2 corner = {at.x + std::round(1.6F * letter), at.y + std::round(0.2F * letter)};
  if (is_a_folder) draw_folder_icon(at);
  ImGui::GetWindowDrawList()->AddText(corner, theme::kText, name.c_str());
  if (ImGui::IsItemHovered() &&
      corner.x + ImGui::CalcTextSize(name.c_str()).x > ImGui::GetItemRectMax().x)
    show_help(name);
  return is_clicked;
}

}  // namespace

void FileBrowser::enter(const std::filesystem::path& folder) {
  const std::filesystem::path plain = (folder / "").lexically_normal().parent_path();
  listing_ = list_folder(plain);
  folder_ = plain;
  typed_ = {};
  (plain / "").string().copy(typed_.data(), typed_.size() - 1);
  has_just_entered_ = true;
}

void FileBrowser::begin_in(const std::filesystem::path& start) {
  std::error_code ignored;
  std::filesystem::path folder = std::filesystem::absolute(start / ".", ignored);
  for (has_just_begun_ = true;; folder = folder.parent_path()) {
    try {
      return enter(folder.empty() ? "/" : folder);
    } catch (const Error&) {
      if (!folder.has_relative_path()) return;
    }
  }
}

void FileBrowser::add_shortcuts() {
  const auto go_to = [&](const std::filesystem::path& folder) {
    parts_.changes.emplace_back([this, folder] { enter(folder); });
  };
  if (ImGui::Button("Up")) go_to(folder_.parent_path());
  ImGui::SameLine();
  if (ImGui::Button("Home")) go_to(typed_path("~"));
}

Chosen FileBrowser::add_path_field() {
  if (std::exchange(has_just_begun_, false)) ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(-1);
  ImGui::InputText("##path", typed_.data(), typed_.size(), ImGuiInputTextFlags_AutoSelectAll);
  if (!ImGui::IsItemDeactivated() || !ImGui::IsKeyPressed(ImGuiKey_Enter)) return std::nullopt;
  const std::filesystem::path path = folder_ / typed_path(typed_.data());
  std::error_code ignored;
  if (wanted_ == Wanted::kFile && !is_folder(path) && std::filesystem::exists(path, ignored))
    return path;
  parts_.changes.emplace_back([this, path] {
    has_just_begun_ = true;
    enter(path);
  });
  return std::nullopt;
}

Chosen FileBrowser::add_list() {
  if (std::exchange(has_just_entered_, false)) ImGui::SetScrollY(0);
  const auto folders = static_cast<int>(listing_.folders.size());
  const int files = wanted_ == Wanted::kFile ? static_cast<int>(listing_.media.size()) : 0;
  if (folders + files == 0)
    add_note(wanted_ == Wanted::kFile ? "No videos or pictures here" : "No folders here",
             theme::kFaintText);
  Chosen chosen;
  ImGuiListClipper visible;
  for (visible.Begin(folders + files); visible.Step();) {
    for (int index = visible.DisplayStart; index < visible.DisplayEnd; ++index) {
      const bool is_a_folder = index < folders;
      const std::string& path =
          is_a_folder ? listing_.folders[index] : listing_.media[index - folders];
      // The second click of a double one finds another folder's entry under it.
      if (!add_entry(path, is_a_folder) || parts_.host.clicks() > 1) continue;
      if (is_a_folder) parts_.changes.emplace_back([this, path] { enter(path); });
      if (!is_a_folder) chosen = path;
    }
  }
  return chosen;
}

Chosen FileBrowser::lay_out() {
  add_shortcuts();
  ImGui::SameLine();
  Chosen chosen = add_path_field();
  ImGui::BeginChild("entries", {0, -2 * ImGui::GetFontSize() - ImGui::GetStyle().ItemSpacing.y});
  if (const Chosen clicked = add_list()) chosen = clicked;
  ImGui::EndChild();
  const bool wants_a_file = wanted_ == Wanted::kFile;
  ImGui::BeginDisabled(wants_a_file && listing_.media.empty());
  if (add_main_button(wants_a_file ? "Play all in this folder" : "Use this folder"))
    chosen = folder_;
  ImGui::EndDisabled();
  return chosen;
}

}  // namespace flyback
