#pragma once

#include "player/window/devices.h"

struct ImGuiContext;

namespace flyback {

// Dear ImGui's context, with a font to suit the window, and the player's events as its input.
class ImGuiHost {
 public:
  ImGuiHost();

  // It acts at the next layout. A press, a release or a key needs a layout of its own.
  void take(const WindowEvent& event);
  void begin_layout(Size window, double now_s);
  void end_layout();

  // As of the last layout.
  [[nodiscard]] bool wants_pointer() const { return wants_pointer_; }
  [[nodiscard]] bool wants_keys() const { return wants_keys_; }
  // Valid until the next layout.
  [[nodiscard]] const PanelPicture& picture() const { return picture_; }

 private:
  struct Destroy {
    void operator()(ImGuiContext* context) const;
  };

  void use_font_of(int height_pixels);

  std::unique_ptr<ImGuiContext, Destroy> context_;
  std::string font_path_;  // Empty for ImGui's own font.
  int font_height_pixels_ = 0;
  double laid_out_at_s_ = 0;
  std::optional<int> held_key_;
  bool wants_pointer_ = false;
  bool wants_keys_ = false;
  PanelPicture picture_;
};

}  // namespace flyback
