#include "player/window/sdl/events.h"

#include <algorithm>
#include <cctype>
#include <chrono>
#include <thread>
#include <utility>

namespace flyback {
namespace {

// Greek is the first alphabet in Unicode that is not Latin. This is its code, and its first byte in
// UTF-8.
constexpr SDL_Keycode kFirstGreek = 0x370;
constexpr unsigned char kFirstGreekByte = 0xcd;

bool is_of_another_alphabet(SDL_Keycode code) {
  return code >= kFirstGreek && (code & SDLK_SCANCODE_MASK) == 0;
}

// What the key in this place types on an American keyboard.
std::string by_its_place(const SDL_Keysym& key) {
  const bool is_shifted = (key.mod & KMOD_SHIFT) != 0;
  if (key.scancode >= SDL_SCANCODE_A && key.scancode <= SDL_SCANCODE_Z)
    return {static_cast<char>((is_shifted ? 'A' : 'a') + key.scancode - SDL_SCANCODE_A)};
  if (key.scancode == SDL_SCANCODE_COMMA) return is_shifted ? "<" : ",";
  if (key.scancode == SDL_SCANCODE_PERIOD) return is_shifted ? ">" : ".";
  if (key.scancode == SDL_SCANCODE_LEFTBRACKET) return "[";
  if (key.scancode == SDL_SCANCODE_RIGHTBRACKET) return "]";
  return key.scancode == SDL_SCANCODE_3 && is_shifted ? "#" : "";
}

SDL_Point pointer_on_the_desktop() {
  SDL_Point at{};
  SDL_GetGlobalMouseState(&at.x, &at.y);
  return at;
}

}  // namespace

SdlEvents::SdlEvents() : resting_pointer_(pointer_on_the_desktop()) {}

// SDL_WaitEventTimeout wakes itself through a second X connection. If that message arrives after
// the window has closed, Xlib ends the program with an error.
bool SdlEvents::poll(double wait_s, SDL_Event& event) {
  using Steady = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  for (const auto deadline = Steady::now() + Seconds(wait_s); SDL_PollEvent(&event) == 0;) {
    const Seconds left = deadline - Steady::now();
    if (left.count() <= 0) return false;
    std::this_thread::sleep_for(std::min(left, Seconds(0.015)));
  }
  return true;
}

// Latin keys come as text, which has the user's layout and shift state.
std::optional<WindowEvent> SdlEvents::key_down(const SDL_KeyboardEvent& key) {
  last_key_ = key;
  last_key_was_sent_ = false;
  const SDL_Keycode code = key.keysym.sym;
  WindowEvent event = {.kind = WindowEvent::kKey, .is_repeat = key.repeat != 0};
  if (is_of_another_alphabet(code)) {
    event.text = by_its_place(key.keysym);
  } else if (code < SDLK_SPACE || code >= SDLK_DELETE) {
    event.text = code == SDLK_KP_ENTER ? "Return" : SDL_GetKeyName(code);
  } else if ((key.keysym.mod & KMOD_CTRL) != 0) {
    event.text = {static_cast<char>(code)};
  } else {
    return std::nullopt;
  }
  event.with_control = (key.keysym.mod & KMOD_CTRL) != 0;
  if (event.with_control && event.text.size() == 1) {
    const auto letter = static_cast<char>(std::toupper(event.text.front()));
    const bool is_shifted = (key.keysym.mod & KMOD_SHIFT) != 0 && std::isalpha(letter) != 0;
    event.text = std::string(is_shifted ? "Ctrl+Shift+" : "Ctrl+") + letter;
  }
  if (event.text == "Ctrl+V") {
    const sdl::Handle<char, SDL_free> pasted(SDL_GetClipboardText());
    if (pasted) event.typed = pasted.get();
  }
  last_key_was_sent_ = is_of_another_alphabet(code);
  return event;
}

// SDL may not have heard of a switch of layout, and then has a Latin key that types another letter.
WindowEvent SdlEvents::typed(const std::string& text) {
  const bool is_latin = static_cast<unsigned char>(text.front()) < kFirstGreekByte;
  const bool was_sent = std::exchange(last_key_was_sent_, false);
  return {.kind = WindowEvent::kKey,
          .text = is_latin   ? text
                  : was_sent ? ""
                             : by_its_place(last_key_.keysym),
          .typed = text,
          .is_repeat = last_key_.repeat != 0};
}

// Only X11 can tell where the pointer rests. Elsewhere it counts as moved at once.
bool SdlEvents::pointer_has_moved() {
  if (!resting_pointer_) return true;
  const SDL_Point now = pointer_on_the_desktop();
  if (now.x != resting_pointer_->x || now.y != resting_pointer_->y) resting_pointer_.reset();
  return !resting_pointer_;
}

std::optional<WindowEvent> SdlEvents::translate(const SDL_Event& event, double pixels_per_point) {
  const auto pixel = [&](int x, int y) {
    return Point{pixels_per_point * x, pixels_per_point * y};
  };
  // SDL's own state may be that of later events, which it has already queued.
  if (event.type == SDL_KEYDOWN || event.type == SDL_KEYUP)
    control_is_down_ = (event.key.keysym.mod & KMOD_CTRL) != 0;
  switch (event.type) {
    case SDL_QUIT:
      return WindowEvent{WindowEvent::kQuit};
    case SDL_KEYDOWN:
      return key_down(event.key);
    case SDL_TEXTINPUT:
      return event.text.text[0] == 0 ? std::nullopt : std::optional(typed(event.text.text));
    case SDL_DROPFILE:
      return WindowEvent{WindowEvent::kDrop, sdl::Handle<char, SDL_free>(event.drop.file).get()};
    case SDL_DROPTEXT:
      SDL_free(event.drop.file);
      return std::nullopt;
    case SDL_MOUSEMOTION:
      return WindowEvent{
          .kind = pointer_has_moved() ? WindowEvent::kPointer : WindowEvent::kUnderPointer,
          .pixel = pixel(event.motion.x, event.motion.y)};
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
      if (event.button.button != SDL_BUTTON_LEFT) return std::nullopt;
      return WindowEvent{
          .kind = event.type == SDL_MOUSEBUTTONDOWN ? WindowEvent::kPress : WindowEvent::kRelease,
          .pixel = pixel(event.button.x, event.button.y),
          .count = event.button.clicks,
          .with_control = control_is_down_};
    case SDL_MOUSEWHEEL:
      if (event.wheel.y == 0) return std::nullopt;
      return WindowEvent{.kind = WindowEvent::kWheel, .count = event.wheel.y};
    case SDL_RENDER_DEVICE_RESET:
      return WindowEvent{WindowEvent::kRedraw};
    case SDL_WINDOWEVENT:
      if (event.window.event == SDL_WINDOWEVENT_EXPOSED ||
          event.window.event == SDL_WINDOWEVENT_SIZE_CHANGED ||
          event.window.event == SDL_WINDOWEVENT_DISPLAY_CHANGED) {
        return WindowEvent{WindowEvent::kRedraw};
      }
      return std::nullopt;
    default:
      return std::nullopt;
  }
}

}  // namespace flyback
