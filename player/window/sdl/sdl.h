// Owning handles for SDL.
#pragma once

#include <SDL.h>
#include <fcntl.h>
#include <unistd.h>

#include <memory>

namespace flyback::sdl {

template <auto kDestroy>
struct Destroy {
  template <typename T>
  void operator()(T* object) const {
    kDestroy(object);
  }
};

template <typename T, auto kDestroy>
using Handle = std::unique_ptr<T, Destroy<kDestroy>>;

// Closes off standard error while it lives. SDL finds a driver by trying them all, and ALSA's and
// Wayland's libraries complain there when they are not the one.
class Hush {
 public:
  Hush() {
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (kept_ >= 0) dup2(nowhere, STDERR_FILENO);
    close(nowhere);
  }
  ~Hush() {
    dup2(kept_, STDERR_FILENO);
    close(kept_);
  }
  Hush(const Hush&) = delete;
  Hush& operator=(const Hush&) = delete;

 private:
  int kept_ = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
};

class Subsystem {
 public:
  explicit Subsystem(Uint32 which) : which_(which), started_(SDL_InitSubSystem(which) == 0) {}
  ~Subsystem() {
    if (started_) SDL_QuitSubSystem(which_);
    if (SDL_WasInit(0) == 0) SDL_Quit();
  }
  Subsystem(const Subsystem&) = delete;
  Subsystem& operator=(const Subsystem&) = delete;

  [[nodiscard]] bool started() const { return started_; }

 private:
  Uint32 which_;
  bool started_;
};

}  // namespace flyback::sdl
