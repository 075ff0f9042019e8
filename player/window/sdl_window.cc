#include <algorithm>
#include <array>
#include <chrono>
#include <thread>

#include "io/files.h"
#include "pipeline/base/error.h"
#include "pipeline/base/platform.h"
#include "player/window/sdl.h"
#include "player/window/sdl_devices.h"

namespace flyback {
namespace {

template <typename T>
T* made(T* object) {
  if (object == nullptr) throw Error("cannot open a window: {}", SDL_GetError());
  return object;
}

// With no display SDL falls back to a driver that shows nothing.
bool has_display(const sdl::Subsystem& video) {
  if (!video.started()) return false;
  const std::string_view driver = SDL_GetCurrentVideoDriver();
  const char* asked = SDL_getenv("SDL_VIDEODRIVER");
  return (driver != "offscreen" && driver != "dummy" && driver != "evdev") ||
         (asked != nullptr && driver == asked);
}

sdl::Subsystem start_video() {
  const sdl::Hush hush;
  return sdl::Subsystem(SDL_INIT_VIDEO);
}

// Without a GPU, OpenGL is a software rasteriser, and far slower than a plain copy.
bool wants_plain_copy() {
  return std::string_view(SDL_GetCurrentVideoDriver()) == "x11" &&
         !platform::has_graphics_processor();
}

Size largest_fit(Size shape) {
  SDL_Rect desktop = {0, 0, 1024, 768};
  SDL_GetDisplayUsableBounds(0, &desktop);
  const double scale = std::min(1.0 * desktop.w / shape.width, 1.0 * desktop.h / shape.height);
  return {std::max(round_to_int(scale * shape.width), 1),
          std::max(round_to_int(scale * shape.height), 1)};
}

// SDL_WaitEventTimeout wakes itself through a second X connection. If that message arrives after
// the window has closed, Xlib ends the program with an error.
bool poll_within(double wait_s, SDL_Event& event) {
  using Steady = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  for (const auto deadline = Steady::now() + Seconds(wait_s); SDL_PollEvent(&event) == 0;) {
    const Seconds left = deadline - Steady::now();
    if (left.count() <= 0) return false;
    std::this_thread::sleep_for(std::min(left, Seconds(0.015)));
  }
  return true;
}

// Printable keys come as text, which has the user's layout and shift state.
std::optional<WindowEvent> key_event(const SDL_KeyboardEvent& key) {
  const SDL_Keycode code = key.keysym.sym;
  if ((key.keysym.mod & KMOD_CTRL) != 0 && (code == SDLK_c || code == SDLK_w))
    return WindowEvent{WindowEvent::kQuit};
  if (code >= SDLK_SPACE && code < SDLK_DELETE) return std::nullopt;
  return WindowEvent{WindowEvent::kKey, code == SDLK_KP_ENTER ? "Return" : SDL_GetKeyName(code)};
}

class SdlWindow final : public Window {
 public:
  SdlWindow(std::optional<Size> size, Size shape, WindowState state);

  std::optional<WindowEvent> next_event(double wait_s) override;
  [[nodiscard]] Size size() const override;
  Canvas begin_frame() override;
  void present() override;
  void set_title(const std::string& title) override;
  [[nodiscard]] WindowState state() const override;
  void set_state(WindowState state) override;

 private:
  struct Page {
    sdl::Handle<SDL_Texture, SDL_DestroyTexture> texture;
    Size size;
  };

  sdl::Subsystem video_ = start_video();
  sdl::Handle<SDL_Window, SDL_DestroyWindow> window_;
  sdl::Handle<SDL_Renderer, SDL_DestroyRenderer> renderer_;
  std::array<Page, 2> pages_;  // Those that have been begun come first.
  int pages_begun_ = 0;
};

Uint32 flags_for(WindowState state) {
  return state == WindowState::kFullScreen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0;
}

SdlWindow::SdlWindow(std::optional<Size> size, Size shape, WindowState state) {
  if (!has_display(video_))
    throw Error(
        "there is no display to play on; `flyback render INPUT -o out.mp4` writes a file instead");
  const bool plain = wants_plain_copy();
  if (plain) SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
  SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
  const auto [width, height] = size.value_or(largest_fit(shape));
  const Uint32 flags = SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI | flags_for(state);
  window_.reset(made(SDL_CreateWindow("flyback", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                      width, height, flags)));
  renderer_.reset(made(SDL_CreateRenderer(
      window_.get(), -1, plain ? SDL_RENDERER_SOFTWARE : SDL_RENDERER_PRESENTVSYNC)));
}

std::optional<WindowEvent> SdlWindow::next_event(double wait_s) {
  SDL_Event event;
  for (; poll_within(wait_s, event); wait_s = 0) {
    switch (event.type) {
      case SDL_QUIT:
        return WindowEvent{WindowEvent::kQuit};
      case SDL_TEXTINPUT:
        return WindowEvent{WindowEvent::kKey, event.text.text};
      case SDL_KEYDOWN:
        if (std::optional<WindowEvent> key = key_event(event.key)) return key;
        break;
      case SDL_DROPFILE:
        return WindowEvent{WindowEvent::kDrop, sdl::Handle<char, SDL_free>(event.drop.file).get()};
      case SDL_DROPTEXT:
        SDL_free(event.drop.file);
        break;
      case SDL_MOUSEMOTION: {
        int points = 1;
        SDL_GetWindowSize(window_.get(), &points, nullptr);
        const double scale = static_cast<double>(size().width) / std::max(points, 1);
        return WindowEvent{
            WindowEvent::kPointer, "", {scale * event.motion.x, scale * event.motion.y}};
      }
      case SDL_RENDER_DEVICE_RESET:
        for (Page& page : pages_) page.size = {};
        return WindowEvent{WindowEvent::kRedraw};
      case SDL_WINDOWEVENT:
        if (event.window.event == SDL_WINDOWEVENT_EXPOSED ||
            event.window.event == SDL_WINDOWEVENT_SIZE_CHANGED ||
            event.window.event == SDL_WINDOWEVENT_DISPLAY_CHANGED) {
          return WindowEvent{WindowEvent::kRedraw};
        }
        break;
      default:
        break;
    }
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

void SdlWindow::present() {
  SDL_Texture* texture = pages_[0].texture.get();
  SDL_UnlockTexture(texture);
  SDL_RenderCopy(renderer_.get(), texture, nullptr, nullptr);
  SDL_RenderPresent(renderer_.get());
  if (--pages_begun_ > 0) std::swap(pages_[0], pages_[1]);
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

std::unique_ptr<Window> SdlDevices::open_window(std::optional<Size> size, Size shape,
                                                WindowState state) {
  return std::make_unique<SdlWindow>(size, shape, state);
}

}  // namespace flyback
