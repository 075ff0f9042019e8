#pragma once

#include "player/window/sdl/imgui_host.h"
#include "player/window/tuning.h"

namespace flyback {

// The tuning panel, down the window's right side.
class Panel {
 public:
  // The pixel grid is the input's affair, so the player takes that choice.
  using SetPixels = std::function<void(const std::string& value)>;

  Panel(Tuning& tuning, Notices& notices, SetPixels set_pixels);

  void take(const WindowEvent& event) { host_.take(event); }
  // Also makes the changes that the events so far call for.
  void lay_out(Size window, double now_s, const Cutout& cutout);

  [[nodiscard]] bool wants_pointer() const { return host_.wants_pointer(); }
  [[nodiscard]] bool wants_keys() const { return host_.wants_keys(); }
  [[nodiscard]] const PanelPicture& picture() const { return host_.picture(); }

 private:
  void add_monitor();
  void add_link();
  void add_keys(std::string_view section);
  void add_framing(const Cutout& cutout);
  void add_saving();
  void add_sections();
  void save();

  Tuning& tuning_;
  Notices& notices_;
  SetPixels set_pixels_;
  ImGuiHost host_;

  Settings shown_;
  Settings untouched_;
  // It waits for the end of the layout, which an Error must not cut short.
  std::function<void()> change_;
  std::array<char, 1024> file_name_ = {"my-monitor.toml"};
  std::string path_to_replace_;  // One that was found to exist.
};

}  // namespace flyback
