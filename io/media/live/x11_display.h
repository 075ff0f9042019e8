// What x11grab cannot tell: which window has a title, and whether it is still there.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/base/image.h"

struct xcb_connection_t;

namespace flyback {

class X11Display {
 public:
  using WindowId = std::uint32_t;
  struct Titled {
    WindowId id = 0;
    std::string title;
  };
  struct WindowState {
    Size size;
    bool is_visible = false;
  };

  // The one that DISPLAY names. Throws an Error if it cannot be opened.
  X11Display();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] WindowId root() const { return root_; }
  // Empty once the window or the display has gone.
  [[nodiscard]] std::optional<WindowState> state_of(WindowId window) const;
  // The topmost first.
  [[nodiscard]] std::vector<Titled> visible_windows() const;

 private:
  struct Disconnect {
    void operator()(xcb_connection_t* connection) const;
  };

  [[nodiscard]] std::string title_of(WindowId window) const;
  void add_visible_within(WindowId parent, std::vector<Titled>& found) const;

  std::string name_;
  std::unique_ptr<xcb_connection_t, Disconnect> connection_;
  WindowId root_ = 0;
  std::uint32_t utf8_title_atom_ = 0;
};

}  // namespace flyback
