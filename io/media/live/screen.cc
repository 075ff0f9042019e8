// The X11 display, a part of it, or one window, through x11grab.
#include <algorithm>
#include <cstdlib>

#include "io/media/live/capture_device.h"
#include "io/media/live/grabbers.h"
#include "io/media/live/x11_display.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

bool is_on_wayland() {
  const char* display = std::getenv("WAYLAND_DISPLAY");
  const char* session = std::getenv("XDG_SESSION_TYPE");
  return (display != nullptr && *display != 0) ||
         (session != nullptr && std::string_view(session) == "wayland");
}

Box parse_region(const std::string& text, Size screen) {
  const std::string lower = replaced(lower_case(text), "x", ",");
  std::vector<int> numbers;
  for (const std::string_view part : split(lower, ','))
    numbers.push_back(to_integer(trim(part)).value_or(-1));
  if (numbers.size() != 4 || std::min(numbers[0], numbers[1]) < 0 ||
      std::min(numbers[2], numbers[3]) < 1)
    throw Error("a region must be X,Y,WxH, such as screen:0,0,640x480");
  if (numbers[2] > screen.width - numbers[0] || numbers[3] > screen.height - numbers[1])
    throw Error("the region reaches outside the screen, which is {}x{}", screen.width,
                screen.height);
  return {numbers[0], numbers[1], {numbers[2], numbers[3]}};
}

// The window with that very title, or else the only one that has it as a part.
X11Display::WindowId find_window(const X11Display& display, const std::string& title) {
  std::vector<X11Display::Titled> windows = display.visible_windows();
  for (const X11Display::Titled& window : windows) {
    if (window.title == title) return window.id;
  }
  std::erase_if(windows, [&](const X11Display::Titled& window) {
    return lower_case(window.title).find(lower_case(title)) == std::string::npos;
  });
  if (windows.size() == 1) return windows.front().id;
  if (windows.empty()) {
    throw Error("no window on the screen has {} in its title{}", in_quotes(title),
                is_on_wayland() ? "; on Wayland only X11 programs can be captured" : "");
  }
  throw Error("{} windows have that in their title, such as {} and {}; give more of it",
              windows.size(), in_quotes(windows[0].title), in_quotes(windows[1].title));
}

class ScreenGrabber final : public Grabber {
 public:
  // With no region it follows the window's size.
  ScreenGrabber(X11Display display, X11Display::WindowId window, std::optional<Box> region)
      : display_(std::move(display)), window_(window), region_(region) {}

  av::Frame grab() override {
    const X11Display::WindowState state = present_state();
    if (!state.is_visible) return nullptr;
    try {
      if (!device_ || state.size != opened_for_) open(state.size);
      const av::Packet packet = device_->read();
      has_worked_ = true;
      return packet ? device_->decode(*packet) : nullptr;
    } catch (const Error&) {
      // X refuses while a window is changing, or is partly off the screen.
      device_.reset();
      if (has_worked_) return nullptr;
      if (window_ == display_.root()) throw;
      throw Error("cannot be captured; is a part of it off the screen?");
    }
  }

 private:
  [[nodiscard]] X11Display::WindowState present_state() const {
    const std::optional<X11Display::WindowState> state = display_.state_of(window_);
    if (state) return *state;
    throw Error("{}", display_.state_of(display_.root()) ? "the window has been closed"
                                                         : "the display has gone away");
  }

  // x11grab sleeps until its next frame is due. At this rate it never does.
  void open(Size size) {
    const Box box = region_.value_or(Box{0, 0, size});
    av::Options options = {{"framerate", "100000"},
                           {"video_size", fmt::format("{}x{}", box.size.width, box.size.height)}};
    if (window_ != display_.root()) options.emplace_back("window_id", std::to_string(window_));
    device_.emplace("x11grab", fmt::format("{}+{},{}", display_.name(), box.left, box.top),
                    options);
    opened_for_ = size;
  }

  X11Display display_;
  X11Display::WindowId window_;
  std::optional<Box> region_;
  std::optional<CaptureDevice> device_;
  Size opened_for_;
  bool has_worked_ = false;
};

}  // namespace

std::unique_ptr<Grabber> open_screen(const std::string& region) {
  // Xwayland would answer, with a black screen.
  if (is_on_wayland()) {
    throw Error(
        "this is a Wayland desktop, whose screen cannot be captured; log in with X11, or give "
        "window:TITLE for an X11 program");
  }
  X11Display display;
  const X11Display::WindowId root = display.root();
  const Size screen = display.state_of(root).value_or(X11Display::WindowState{}).size;
  return std::make_unique<ScreenGrabber>(
      std::move(display), root,
      region.empty() ? std::nullopt : std::optional(parse_region(region, screen)));
}

std::unique_ptr<Grabber> open_x11_window(const std::string& title) {
  if (title.empty()) throw Error("needs a title, or a part of one, such as window:DOSBox");
  if (is_on_wayland() && std::getenv("DISPLAY") == nullptr)
    throw Error(
        "this is a Wayland desktop, where only the windows of X11 programs can be captured");
  X11Display display;
  const X11Display::WindowId window = find_window(display, title);
  return std::make_unique<ScreenGrabber>(std::move(display), window, std::nullopt);
}

}  // namespace flyback
