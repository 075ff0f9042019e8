// The SDL window: a picture at its real pixel size, and what the user does to it.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "pipeline/base/image.h"
#include "pipeline/base/numbers.h"

namespace flyback {

struct WindowEvent {
  enum Kind { kQuit, kKey, kDrop, kPointer, kRedraw };
  Kind kind = kRedraw;
  // A printable key as it is typed ("q", "L", ">"), another by SDL's name ("Left"); or a dropped
  // path.
  std::string text{};
  Point pixel{};
};

class Window {
 public:
  // Throws if there is no display. With no size it is the largest 4:3 that fits the desktop.
  Window(std::optional<Size> size, bool fullscreen);
  ~Window();
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;

  // Waits at most this long.
  std::optional<WindowEvent> next_event(double wait_s);

  [[nodiscard]] Size size() const;
  // A texture's own memory, with undefined contents, until it is presented. Any thread may draw on
  // it, and a second frame may be begun meanwhile.
  Canvas begin_frame();
  // The frame that was begun first.
  void present();

  void set_title(const std::string& title);
  [[nodiscard]] bool is_fullscreen() const;
  void set_fullscreen(bool fullscreen);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace flyback
