#pragma once

#include "player/window/devices.h"

namespace flyback {

class Panel;
class Player;

enum class PanelPage { kLook, kExport, kOpen };

// Opens and closes the panel, and says which of the window's events are the panel's. Until it is
// first opened there is no panel, and while it is closed nothing is laid out or drawn.
class PanelDoor {
 public:
  PanelDoor(Player& player, const Clock& wall);
  ~PanelDoor();
  PanelDoor(const PanelDoor&) = delete;
  PanelDoor& operator=(const PanelDoor&) = delete;

  [[nodiscard]] bool is_open() const { return is_open_; }
  void open(PanelPage page);
  void close();
  // It closes only if it is at this page.
  void toggle(PanelPage page);

  // From the window's left edge.
  [[nodiscard]] Size room_for_the_picture(Size window) const;
  void lay_out();
  // Null while it is closed.
  [[nodiscard]] const PanelPicture* picture() const;
  // Whether it has something new to draw, of its own accord.
  [[nodiscard]] bool has_news() const;

  // Each returns whether the event is the panel's.
  bool follow_pointer(const WindowEvent& event);
  bool offer(const WindowEvent& event);

 private:
  bool offer_click(const WindowEvent& event);

  Player& player_;
  const Clock& wall_;
  std::unique_ptr<Panel> panel_;
  bool is_open_ = false;
  bool has_the_press_ = false;
};

}  // namespace flyback
