#include "pipeline/firmware/menu.h"

#include <fmt/format.h>

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

struct Item {
  std::string_view label;
  double Controls::*control;
  double step = 1;
  bool needs_decoder = false;  // Such items come last on their page.
};

struct Page {
  std::string_view title;
  std::span<const Item> items{};
  Menu::Request request = Menu::Request::kNone;

  [[nodiscard]] std::span<const Item> offered(bool has_decoder) const {
    const auto is_left_out = [&](const Item& item) { return item.needs_decoder && !has_decoder; };
    return {items.begin(), std::find_if(items.begin(), items.end(), is_left_out)};
  }
};

// clang-format off
constexpr std::array<Item, 6> kPicture = {{
    {"CONTRAST", &Controls::contrast, 2}, {"BRIGHTNESS", &Controls::brightness, 2},
    {"MENU LEVEL", &Controls::osd_contrast, 5}, {"SATURATION", &Controls::saturation, 2, true},
    {"HUE", &Controls::hue, 2, true}, {"SHARPNESS", &Controls::sharpness, 5, true}}};
constexpr std::array<Item, 4> kSize = {{
    {"H SIZE", &Controls::hsize}, {"H POSITION", &Controls::hpos},
    {"V SIZE", &Controls::vsize}, {"V POSITION", &Controls::vpos}}};
constexpr std::array<Item, 8> kShape = {{
    {"PINCUSHION", &Controls::pincushion, 2}, {"PIN BALANCE", &Controls::pin_balance, 2},
    {"TRAPEZOID", &Controls::trapezoid, 2}, {"PARALLELOGRAM", &Controls::parallelogram, 2},
    {"TOP CORNER", &Controls::top_corner, 2}, {"BOTTOM CORNER", &Controls::bottom_corner, 2},
    {"LINEARITY", &Controls::linearity, 5}, {"LIN. BALANCE", &Controls::linearity_balance, 5}}};
constexpr std::array<Item, 4> kColour = {{
    {"TEMPERATURE", &Controls::temperature_k}, {"RED", &Controls::red, 2},
    {"GREEN", &Controls::green, 2}, {"BLUE", &Controls::blue, 2}}};
constexpr std::array<Item, 4> kFocus = {{
    {"H FOCUS", &Controls::hfocus, 5}, {"V FOCUS", &Controls::vfocus, 5},
    {"H MOIRE", &Controls::hmoire, 2}, {"V MOIRE", &Controls::vmoire, 2}}};
constexpr std::array<Page, 9> kPages = {{
    {"CONTRAST / BRIGHTNESS", kPicture},
    {"SIZE / POSITION", kSize},
    {"GEOMETRY", kShape},
    {"COLOUR", kColour},
    {"FOCUS / MOIRE", kFocus},
    {"INFORMATION"},
    {"AUTO SIZE", {}, Menu::Request::kAutosize},
    {"DEGAUSS", {}, Menu::Request::kDegauss},
    {"RESET", {}, Menu::Request::kReset}}};
// clang-format on

constexpr int kColumns = 28;

void turn(const Item& item, int direction, Controls& controls) {
  double& value = controls.*item.control;
  if (item.control != &Controls::temperature_k) {
    value = std::clamp(std::round(value) + direction * item.step, 0.0, 100.0);
  } else if (direction > 0) {
    value = value < 6500 ? 6500 : 9300;
  } else {
    value = value > 6500 ? 6500 : 5000;
  }
}

void draw_item(Osd& osd, int row, const Item& item, const Controls& controls, OsdColour colour) {
  const double value = controls.*item.control;
  osd.print(0, row, item.label, colour);
  if (item.control == &Controls::temperature_k)
    return osd.print(kColumns - 6, row, fmt::format("{:.0f} K", value), colour);
  osd.bar(14, row, 10, value / 100, colour);
  osd.print(kColumns - 3, row, fmt::format("{:3.0f}", value), colour);
}

void draw_information(Osd& osd, const SignalReport& signal) {
  const auto polarity = [](bool negative) { return negative ? "NEGATIVE" : "POSITIVE"; };
  osd.print(0, 2, fmt::format("MODE  {}", signal.mode_name), OsdColour::kWhite);
  osd.print(0, 3,
            fmt::format("H    {:5.1f} kHz  {}", signal.line_khz, polarity(signal.hsync_negative)),
            OsdColour::kWhite);
  osd.print(0, 4,
            fmt::format("V    {:5.1f} Hz   {}", signal.field_hz, polarity(signal.vsync_negative)),
            OsdColour::kWhite);
}

void open_window(Osd& osd, std::string_view title, int rows, OsdColour background) {
  osd.open(kColumns, rows + 2, 0.5, background);
  osd.fill_row(0, OsdColour::kCyan);
  osd.print((kColumns - static_cast<int>(title.size())) / 2, 0, title, OsdColour::kBlue);
}

}  // namespace

std::vector<std::string> button_names() {
  return {"menu", "up", "down", "left", "right", "back", "auto", "degauss", "power"};
}

void Menu::set_has_decoder(bool has_decoder) {
  if (update_if_changed(has_decoder_, has_decoder) && screen_ == Screen::kItems) item_ = 0;
}

Menu::Request Menu::press(Button button, Controls& controls, double now_s) {
  Request request = Request::kNone;
  if (button == Button::kAuto || button == Button::kDegauss) {
    request = announce(button == Button::kAuto ? Request::kAutosize : Request::kDegauss);
  } else if (screen_ == Screen::kPages) {
    request = press_on_pages(button);
  } else if (screen_ == Screen::kItems) {
    press_on_items(button, controls);
  } else {
    request = press_closed(button, controls);
  }
  closes_at_s_ = now_s + (screen_ == Screen::kNotice ? 0.8 : screen_ == Screen::kBar ? 2.5 : 20);
  return request;
}

Menu::Request Menu::press_closed(Button button, Controls& controls) {
  page_ = 0;
  if (button == Button::kMenu || button == Button::kBack) {
    screen_ = button == Button::kMenu ? Screen::kPages : Screen::kClosed;
  } else {
    screen_ = Screen::kBar;
    item_ = button == Button::kLeft || button == Button::kRight ? 0 : 1;
    turn(kPicture[item_], button == Button::kRight || button == Button::kUp ? 1 : -1, controls);
  }
  return Request::kNone;
}

Menu::Request Menu::press_on_pages(Button button) {
  if (button == Button::kUp || button == Button::kDown) {
    page_ = wrap(page_ + (button == Button::kDown ? 1 : -1), static_cast<int>(kPages.size()));
  } else if (button == Button::kBack || button == Button::kLeft) {
    screen_ = Screen::kClosed;
  } else if (kPages[page_].request != Request::kNone) {
    return announce(kPages[page_].request);
  } else {
    screen_ = Screen::kItems;
    item_ = 0;
  }
  return Request::kNone;
}

void Menu::press_on_items(Button button, Controls& controls) {
  const std::span<const Item> items = kPages[page_].offered(has_decoder_);
  if (button == Button::kBack || button == Button::kMenu) {
    screen_ = Screen::kPages;
  } else if (items.empty()) {
    return;
  } else if (button == Button::kUp || button == Button::kDown) {
    item_ = wrap(item_ + (button == Button::kDown ? 1 : -1), static_cast<int>(items.size()));
  } else {
    turn(items[item_], button == Button::kRight ? 1 : -1, controls);
  }
}

Menu::Request Menu::announce(Request request) {
  const auto* page = std::find_if(kPages.begin(), kPages.end(),
                                  [&](const Page& each) { return each.request == request; });
  page_ = static_cast<int>(page - kPages.begin());
  // Degaussing announces itself.
  screen_ = request == Request::kDegauss ? Screen::kClosed : Screen::kNotice;
  return request;
}

bool Menu::expire(double now_s) {
  if (!is_open() || now_s < closes_at_s_) return false;
  screen_ = Screen::kClosed;
  return true;
}

void Menu::draw(Osd& osd, OsdColour background, const Controls& controls,
                const SignalReport& signal) const {
  const Page& page = kPages[page_];
  const std::span<const Item> items = page.offered(has_decoder_);
  const auto colour = [](bool chosen) { return chosen ? OsdColour::kYellow : OsdColour::kWhite; };
  switch (screen_) {
    case Screen::kClosed:
      return osd.close();
    case Screen::kBar:
      osd.open(kColumns, 1, 0.85, background);
      return draw_item(osd, 0, kPicture[item_], controls, OsdColour::kWhite);
    case Screen::kNotice:
      osd.open(static_cast<int>(page.title.size()), 1, 0.5, background);
      return osd.print(0, 0, page.title, OsdColour::kWhite);
    case Screen::kPages:
      open_window(osd, "MAIN MENU", static_cast<int>(kPages.size()), background);
      for (int i = 0; i < std::ssize(kPages); ++i) {
        osd.print(0, i + 2, fmt::format("{} {}", i == page_ ? '>' : ' ', kPages[i].title),
                  colour(i == page_));
      }
      return;
    case Screen::kItems:
      open_window(osd, page.title, std::max(static_cast<int>(items.size()), 3), background);
      if (items.empty()) draw_information(osd, signal);
      for (int i = 0; i < std::ssize(items); ++i)
        draw_item(osd, i + 2, items[i], controls, colour(i == item_));
      return;
  }
}

}  // namespace flyback
