// The front panel's buttons and what they show. Knows nothing of the chips.
#pragma once

#include <optional>
#include <string>

#include "pipeline/base/settings.h"
#include "pipeline/firmware/osd.h"

namespace flyback {

enum class Button { kMenu, kUp, kDown, kLeft, kRight, kBack, kAuto, kDegauss, kPower };

// In the order of the enumerators.
std::vector<std::string> button_names();

struct SignalReport {
  std::string mode_name;
  double line_khz = 0;
  double field_hz = 0;
  bool hsync_negative = false;
  bool vsync_negative = false;
};

class Menu {
 public:
  enum class Request { kNone, kAutosize, kDegauss, kReset };

  // Without one, its controls are left out.
  void set_has_decoder(bool has_decoder);

  // With the menu closed, left and right turn the contrast, and up and down the brightness.
  Request press(Button button, Controls& controls, double now_s);
  // Closes what has been left alone for long enough. Returns whether it did.
  bool expire(double now_s);
  void close() { screen_ = Screen::kClosed; }
  [[nodiscard]] bool is_open() const { return screen_ != Screen::kClosed; }
  // A bar or a notice does not.
  [[nodiscard]] bool wants_arrows() const {
    return screen_ == Screen::kPages || screen_ == Screen::kItems;
  }

  void draw(Osd& osd, OsdColour background, const Controls& controls,
            const SignalReport& signal) const;

 private:
  enum class Screen { kClosed, kBar, kNotice, kPages, kItems };

  Request press_closed(Button button, Controls& controls);
  Request press_on_pages(Button button);
  void press_on_items(Button button, Controls& controls);
  Request announce(Request request);

  Screen screen_ = Screen::kClosed;
  bool has_decoder_ = false;
  int page_ = 0;
  int item_ = 0;
  double closes_at_s_ = 0;
};

}  // namespace flyback
