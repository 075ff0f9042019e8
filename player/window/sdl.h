// Owning handles for SDL.
#pragma once

#include <SDL.h>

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
