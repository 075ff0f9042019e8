#include <algorithm>
#include <array>
#include <utility>

#include "io/files.h"
#include "pipeline/base/error.h"
#include "pipeline/base/platform.h"
#include "player/window/sdl/devices.h"
#include "player/window/sdl/events.h"
#include "player/window/sdl/panel_host.h"

namespace flyback {
namespace {

template <typename T>
T* made(T* object) {
  if (object == nullptr) throw Error("cannot open a window: {}", SDL_GetError());
  return object;
}

// With no display SDL falls back to a driver that shows nothing.
bool shows_anything(const sdl::Subsystem& video) {
  if (!video.started()) return false;
  const std::string_view driver = SDL_GetCurrentVideoDriver();
  const char* asked = SDL_getenv("SDL_VIDEODRIVER");
  return (driver != "offscreen" && driver != "dummy" && driver != "evdev") ||
         (asked != nullptr && driver == asked);
}

sdl::Subsystem start_video() {
  const sdl::Hush hush;
  SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
  SDL_SetHint(SDL_HINT_MOUSE_DOUBLE_CLICK_TIME, "300");  // Milliseconds, as in mpv.
  // Or SDL drops a click that it reads together with the focus, however far apart the two were.
  SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
  return sdl::Subsystem(SDL_INIT_VIDEO);
}

// Without a GPU, OpenGL is a software rasteriser, and far slower than a plain copy.
bool wants_plain_copy() {
  return std::string_view(SDL_GetCurrentVideoDriver()) == "x11" &&
         !platform::has_graphics_processor();
}

// What the window manager puts round a window, in points.
struct Borders {
  int top = 0;
  int left = 0;
  int bottom = 0;
  int right = 0;
  bool operator==(const Borders&) const = default;
};
constexpr Borders kUsualBorders = {.top = 40};  // For where they cannot be asked for.

// In the middle of the desktop.
SDL_Rect largest_fit(Size shape, Borders borders) {
  SDL_Rect room = {0, 0, 1024, 768};
  SDL_GetDisplayUsableBounds(0, &room);
  room = {room.x + borders.left, room.y + borders.top, room.w - borders.left - borders.right,
          room.h - borders.top - borders.bottom};
  const double scale = std::min(1.0 * room.w / shape.width, 1.0 * room.h / shape.height);
  const int width = std::max(round_to_int(scale * shape.width), 1);
  const int height = std::max(round_to_int(scale * shape.height), 1);
  return {room.x + (room.w - width) / 2, room.y + (room.h - height) / 2, width, height};
}

// The borders are known only once the window is there, and its events have been read.
void make_room_for_borders(SDL_Window* window, Size shape) {
  SDL_PumpEvents();
  Borders borders;
  if (SDL_GetWindowBordersSize(window, &borders.top, &borders.left, &borders.bottom,
                               &borders.right) != 0)
    borders = kUsualBorders;
  if (borders == Borders{}) return;
  const SDL_Rect place = largest_fit(shape, borders);
  SDL_SetWindowSize(window, place.w, place.h);
  SDL_SetWindowPosition(window, place.x, place.y);
}

class SdlWindow final : public Window {
 public:
  SdlWindow(std::optional<Size> size, Size shape, WindowState state);

  std::optional<WindowEvent> next_event(double wait_s) override;
  [[nodiscard]] Size size() const override;
  Canvas begin_frame() override;
  void present(const PanelPicture* panel) override;
  void make_room_beside(int width) override;
  void set_title(const std::string& title) override;
  [[nodiscard]] WindowState state() const override;
  void set_state(WindowState state) override;
  void set_motion(Motion motion) override {
    motion == Motion::kPlaying ? SDL_DisableScreenSaver() : SDL_EnableScreenSaver();
  }
  void set_cursor(Cursor cursor) override {
    SDL_ShowCursor(cursor == Cursor::kShown ? SDL_ENABLE : SDL_DISABLE);
  }

 private:
  struct Page {
    sdl::Handle<SDL_Texture, SDL_DestroyTexture> texture;
    Size size;
  };

  struct Widening {
    SDL_Rect before;
    SDL_Rect after;
  };

  [[nodiscard]] SDL_Rect place() const;
  void move_to(const SDL_Rect& wanted);

  sdl::Subsystem video_ = start_video();
  sdl::Handle<SDL_Window, SDL_DestroyWindow> window_;
  sdl::Handle<SDL_Renderer, SDL_DestroyRenderer> renderer_;
  std::array<Page, 2> pages_;  // Those that have been begun come first.
  int pages_begun_ = 0;
  SdlPanel panel_;
  std::optional<SdlEvents> events_;
  bool has_given_size_;
  std::optional<Widening> widening_;
};

Uint32 flags_for(WindowState state) {
  return state == WindowState::kFullScreen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0;
}

SdlWindow::SdlWindow(std::optional<Size> size, Size shape, WindowState state)
    : has_given_size_(size) {
  if (!shows_anything(video_))
    throw Error(
        "there is no display to play on; `flyback render INPUT -o out.mp4` writes a file instead");
  const bool plain = wants_plain_copy();
  if (plain) SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
  SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
  events_.emplace();
  const bool is_windowed = state == WindowState::kWindowed;
  const SDL_Rect fit = largest_fit(shape, is_windowed ? Borders{} : kUsualBorders);
  const auto [width, height] = size.value_or(Size{fit.w, fit.h});
  const Uint32 flags = SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI | flags_for(state);
  window_.reset(made(SDL_CreateWindow("flyback", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                      width, height, flags)));
  if (!size && is_windowed) make_room_for_borders(window_.get(), shape);
  renderer_.reset(made(SDL_CreateRenderer(
      window_.get(), -1, plain ? SDL_RENDERER_SOFTWARE : SDL_RENDERER_PRESENTVSYNC)));
}

std::optional<WindowEvent> SdlWindow::next_event(double wait_s) {
  SDL_Event event;
  for (; SdlEvents::poll(wait_s, event); wait_s = 0) {
    if (event.type == SDL_RENDER_DEVICE_RESET) {
      for (Page& page : pages_) page.size = {};
      panel_.forget_texture();
    }
    int points = 1;
    SDL_GetWindowSize(window_.get(), &points, nullptr);
    if (std::optional<WindowEvent> ours =
            events_->translate(event, 1.0 * size().width / std::max(points, 1)))
      return ours;
  }
  return std::nullopt;
}

Size SdlWindow::size() const {
  Size size;
  SDL_GetRendererOutputSize(renderer_.get(), &size.width, &size.height);
  return {std::max(size.width, 1), std::max(size.height, 1)};
}

Canvas SdlWindow::begin_frame() {
  const Size now = size();
  Page& page = pages_.at(pages_begun_);
  if (now != page.size) {
    page.texture.reset(made(SDL_CreateTexture(renderer_.get(), SDL_PIXELFORMAT_XRGB8888,
                                              SDL_TEXTUREACCESS_STREAMING, now.width, now.height)));
    page.size = now;
  }
  void* pixels = nullptr;
  int pitch = 0;
  SDL_LockTexture(page.texture.get(), nullptr, &pixels, &pitch);
  const Canvas canvas = {now, static_cast<std::uint32_t*>(made(pixels)), pitch / 4};
  ++pages_begun_;
  return canvas;
}

void SdlWindow::present(const PanelPicture* panel) {
  SDL_Texture* texture = pages_[0].texture.get();
  SDL_UnlockTexture(texture);
  SDL_RenderCopy(renderer_.get(), texture, nullptr, nullptr);
  if (panel != nullptr) panel_.draw(renderer_.get(), *panel);
  SDL_RenderPresent(renderer_.get());
  if (--pages_begun_ > 0) std::swap(pages_[0], pages_[1]);
}

SDL_Rect SdlWindow::place() const {
  SDL_Rect now{};
  SDL_GetWindowPosition(window_.get(), &now.x, &now.y);
  SDL_GetWindowSize(window_.get(), &now.w, &now.h);
  return now;
}

void SdlWindow::move_to(const SDL_Rect& wanted) {
  if (wanted.x != place().x) SDL_SetWindowPosition(window_.get(), wanted.x, wanted.y);
  SDL_SetWindowSize(window_.get(), wanted.w, wanted.h);
}

void SdlWindow::make_room_beside(int width) {
  constexpr Uint32 kFillsTheDesktop = SDL_WINDOW_FULLSCREEN | SDL_WINDOW_MAXIMIZED;
  if (has_given_size_ || (SDL_GetWindowFlags(window_.get()) & kFillsTheDesktop) != 0) return;
  SDL_Rect now = place();
  if (widening_ && (now.w != widening_->after.w || now.h != widening_->after.h)) widening_.reset();
  if (widening_) {
    if (width > 0) return;
    if (now.x == widening_->after.x) now.x = widening_->before.x;
    now.w = std::exchange(widening_, std::nullopt)->before.w;
    return move_to(now);
  }
  SDL_Rect room = now;
  SDL_GetDisplayUsableBounds(SDL_GetWindowDisplayIndex(window_.get()), &room);
  Borders borders;
  SDL_GetWindowBordersSize(window_.get(), nullptr, &borders.left, nullptr, &borders.right);
  SDL_Rect wider = now;
  wider.w = std::min(now.w + width * now.w / size().width, room.w - borders.left - borders.right);
  if (wider.w <= now.w) return;
  wider.x = std::min(now.x, room.x + room.w - borders.right - wider.w);
  widening_ = {now, wider};
  move_to(wider);
}

void SdlWindow::set_title(const std::string& title) {
  SDL_SetWindowTitle(window_.get(), as_utf8(title).c_str());
}

WindowState SdlWindow::state() const {
  return (SDL_GetWindowFlags(window_.get()) & SDL_WINDOW_FULLSCREEN) != 0 ? WindowState::kFullScreen
                                                                          : WindowState::kWindowed;
}

void SdlWindow::set_state(WindowState state) {
  SDL_SetWindowFullscreen(window_.get(), flags_for(state));
}

}  // namespace

bool SdlDevices::has_display() { return shows_anything(start_video()); }

std::unique_ptr<Window> SdlDevices::open_window(std::optional<Size> size, Size shape,
                                                WindowState state) {
  return std::make_unique<SdlWindow>(size, shape, state);
}

}  // namespace flyback
