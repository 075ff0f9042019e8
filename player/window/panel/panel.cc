#include "player/window/panel/panel.h"

#include <utility>

#include "player/window/panel/theme.h"
#include "player/window/player.h"

namespace flyback {

Panel::Panel(Player& player)
    : parts_{player,
             ImGuiHost(static_cast<int>(monitors_on_offer(player.tuning().choice()).size()))},
      look_(parts_),
      export_(parts_),
      files_(parts_, FileBrowser::Wanted::kFile) {}

void Panel::turn_to(PanelPage page) {
  page_ = page;
  parts_.rows.forget_drafts();
  export_.begin();
  if (page != PanelPage::kOpen) return;
  const std::vector<std::string> playing = files_of_input(parts_.player.input().name());
  files_.begin_in(playing.empty() ? "" : std::filesystem::path(playing.front()).parent_path());
}

// Esc closes one thing: a list, a field that is being typed in, or the panel.
bool Panel::take_key(const WindowEvent& key) {
  const bool is_escape = key.text == "Escape";
  const bool has_list = parts_.host.has_a_list_open();
  if (is_escape && !has_list) {
    if (page_ == PanelPage::kOpen) return false;
    if (export_.close_list()) return true;
  }
  if (key.text == "Ctrl+O" || key.text == "Ctrl+E" || key.text == "Ctrl+W") return false;
  if (parts_.host.wants_keys() || (is_escape && has_list)) {
    take(key);
    return true;
  }
  if (key.text != "Return" || page_ != PanelPage::kExport) return false;
  parts_.action = [this] { export_.confirm(); };
  return true;
}

void Panel::lay_out(Size window, int width, double now_s) {
  parts_.host.begin_layout(window, now_s);
  ImGui::SetNextWindowPos({static_cast<float>(window.width - width), 0});
  ImGui::SetNextWindowSize({static_cast<float>(width), static_cast<float>(window.height)});
  ImGui::Begin("Panel", nullptr,
               ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoResize);
  add_tabs();
  ImGui::PushID(static_cast<int>(page_));
  if (page_ == PanelPage::kLook) look_.lay_out();
  if (page_ == PanelPage::kExport) export_.lay_out();
  if (page_ == PanelPage::kOpen) add_files();
  ImGui::PopID();
  ImGui::End();
  parts_.host.end_layout();

  Notices& notices = parts_.player.notices();
  try {
    for (const PanelParts::Deed& change : std::exchange(parts_.changes, {})) {
      notices.withdraw(Notices::kRefusal);
      change();
    }
  } catch (const Error& error) {
    notices.refuse(error.what());
  }
}

void Panel::act() {
  if (parts_.action) std::exchange(parts_.action, nullptr)();
}

void Panel::add_tabs() {
  using enum PanelPage;
  const float letter = ImGui::GetFontSize();
  const float height = std::round(1.9F * letter);
  const float width = std::floor((ImGui::GetContentRegionAvail().x - height) / 3);
  ImGui::PushStyleColor(ImGuiCol_Button, theme::kPaper);
  for (const auto& tab : {std::pair("Tune", kLook), {"Export", kExport}, {"Open", kOpen}}) {
    const PanelPage page = tab.second;
    ImGui::PushStyleColor(ImGuiCol_Text, page == page_ ? theme::kText : theme::kFaintText);
    if (ImGui::Button(tab.first, {width, height})) parts_.action = [this, page] { turn_to(page); };
    ImGui::PopStyleColor();
    const ImVec2 corner = ImGui::GetItemRectMax();
    ImGui::GetWindowDrawList()->AddRectFilled({corner.x - width, corner.y - std::round(letter / 8)},
                                              corner,
                                              page == page_ ? theme::kAccent : theme::kField);
    ImGui::SameLine(0, 0);
  }
  if (ImGui::Button("×", {height, height}))
    parts_.action = [this] { parts_.player.panel().close(); };
  ImGui::PopStyleColor();
  ImGui::Dummy({0, 0});
}

// Whoever opens a file in the window expects the window to stay when it ends.
void Panel::add_files() {
  const Chosen path = files_.lay_out();
  if (!path) return;
  parts_.action = [&player = parts_.player, path] {
    player.panel().close();
    player.keep_open();
    player.navigator().take_dropped(*path);
  };
}

}  // namespace flyback
