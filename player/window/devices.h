// All that the player knows of the machine: a clock, a window and an audio device. SDL gives the
// real ones. A test gives its own, and so can check the timing exactly.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "io/media/sound/sound_request.h"
#include "pipeline/base/image.h"
#include "pipeline/base/numbers.h"

struct ImDrawData;

namespace flyback {

class Clock {
 public:
  virtual ~Clock() = default;
  // Steady, from any origin. Any thread may ask.
  [[nodiscard]] virtual double now_s() const = 0;
  virtual void sleep(double seconds) = 0;
};

struct WindowEvent {
  enum Kind {
    kQuit,
    kKey,
    kDrop,
    kPointer,
    kUnderPointer,  // The window has opened where the pointer was resting.
    kPress,         // Of the left button, like the next.
    kRelease,
    kWheel,
    kRedraw
  };
  Kind kind = kRedraw;
  // A printable key as a Latin layout types it ("q", "L", ">"), another by SDL's name ("Left",
  // "Ctrl+W", "Ctrl+Shift+Z"); or a dropped path.
  std::string text{};
  Point pixel{};
  int count = 0;        // Of clicks in quick succession; or of the wheel's steps, upward.
  std::string typed{};  // What the key writes in the user's layout, or pastes.
  bool is_repeat = false;
  bool with_control = false;
};

// What Dear ImGui has laid out.
struct PanelPicture {
  const ImDrawData* triangles = nullptr;
  const std::uint8_t* font_rgba = nullptr;
  Size font_size{};
  int font_serial = 0;
};

enum class WindowState { kWindowed, kFullScreen };
enum class Motion { kPaused, kPlaying };
enum class Cursor { kShown, kHidden };

// A picture at its real pixel size, and what the user does to it.
class Window {
 public:
  virtual ~Window() = default;

  // Waits at most this long.
  virtual std::optional<WindowEvent> next_event(double wait_s) = 0;

  [[nodiscard]] virtual Size size() const = 0;
  // A texture's own memory, with undefined contents, until it is presented. Any thread may draw on
  // it, and a second frame may be begun meanwhile.
  virtual Canvas begin_frame() = 0;
  // The frame that was begun first, and the panel beside it if there is one.
  virtual void present(const PanelPicture* panel) = 0;

  // Grows by so many pixels, as far as the desktop allows, unless the user has chosen its size. 0
  // gives them back.
  virtual void make_room_beside(int width) = 0;
  virtual void set_title(const std::string& title) = 0;
  [[nodiscard]] virtual WindowState state() const = 0;
  virtual void set_state(WindowState state) = 0;
  // The screen saver is kept off only while a film plays.
  virtual void set_motion(Motion motion) = 0;
  virtual void set_cursor(Cursor cursor) = 0;
};

// Starts paused.
class AudioDevice {
 public:
  // Is asked for each buffer as the one before it starts to play, on the device's own thread.
  using Fill = std::function<void(std::span<float> samples)>;
  static constexpr SoundRequest kFormat{};

  virtual ~AudioDevice() = default;
  virtual void set_motion(Motion motion) = 0;
  // Whether the system says that it has gone. One that hangs says nothing.
  [[nodiscard]] virtual bool is_unplugged() const = 0;
  // It is then not closed, which would wait for ever on one that hangs.
  virtual void abandon() = 0;
};

class Devices : public Clock {
 public:
  // Throws if there is no display. With no size it is the largest of this shape that fits the
  // desktop.
  virtual std::unique_ptr<Window> open_window(std::optional<Size> size, Size shape,
                                              WindowState state) = 0;
  // Null if there is none.
  virtual std::unique_ptr<AudioDevice> open_audio(AudioDevice::Fill fill) = 0;
};

}  // namespace flyback
