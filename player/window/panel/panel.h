#pragma once

#include "player/window/panel/export_page.h"
#include "player/window/panel/look_page.h"
#include "player/window/panel/panel_door.h"

namespace flyback {

// The panel down the window's right side: its tabs, and one of its pages.
class Panel {
 public:
  explicit Panel(Player& player);

  [[nodiscard]] PanelPage page() const { return page_; }
  void turn_to(PanelPage page);

  void take(const WindowEvent& event) { parts_.host.take(event); }
  // Returns whether the key is the panel's.
  bool take_key(const WindowEvent& key);
  // Also makes the changes that the events so far call for.
  void lay_out(Size window, int width, double now_s);
  // Does what had to wait until no frame is being drawn.
  void act();

  [[nodiscard]] bool wants_pointer() const { return parts_.host.wants_pointer(); }
  [[nodiscard]] bool has_news() const { return page_ == PanelPage::kLook && look_.has_news(); }
  [[nodiscard]] const PanelPicture& picture() const { return parts_.host.picture(); }

 private:
  void add_tabs();
  void add_files();

  PanelParts parts_;
  PanelPage page_ = PanelPage::kLook;
  LookPage look_;
  ExportPage export_;
  FileBrowser files_;
};

}  // namespace flyback
