#pragma once

#include <vector>

#include "player/window/devices.h"

struct ImFont;
struct ImGuiContext;

namespace flyback {

// Dear ImGui's context, with a font to suit the window, and the player's events as its input.
class ImGuiHost {
 public:
  // A part of the font's texture, as shares of that.
  struct Tile {
    Point from;
    Point to;
  };

  // It keeps room for so many pictures.
  explicit ImGuiHost(int pictures);

  // It acts at the next layout. A press, a release or a key needs a layout of its own.
  void take(const WindowEvent& event);
  void begin_layout(Size window, double now_s);
  void end_layout();

  // These go by the size of the font. When that changes, the pictures are lost.
  [[nodiscard]] ImFont* small_font() const { return small_font_; }
  [[nodiscard]] Size picture_size() const;
  void set_picture(int index, const Canvas& pixels);
  [[nodiscard]] Tile tile_of_picture(int index) const;

  // Of the last press, in quick succession.
  [[nodiscard]] int clicks() const { return clicks_; }
  // As of the last layout.
  [[nodiscard]] bool has_a_list_open() const { return has_a_list_open_; }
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
  ImFont* small_font_ = nullptr;
  std::vector<int> picture_places_;  // By ImGui's numbers for them.
  std::uint8_t* font_rgba_ = nullptr;
  int clicks_ = 0;
  bool has_a_list_open_ = false;
  double laid_out_at_s_ = 0;
  std::optional<int> held_key_;
  bool wants_pointer_ = false;
  bool wants_keys_ = false;
  PanelPicture picture_;
};

}  // namespace flyback
