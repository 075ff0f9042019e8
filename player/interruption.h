#pragma once

#include <atomic>
#include <csignal>

#include "io/media/input.h"

namespace flyback {

// While it lives, the first Ctrl-C or SIGTERM is noted instead of ending the program.
class Interruption {
 public:
  // A read of `input` that is waiting on a pipe is ended too.
  explicit Interruption(Input& input) : input_(input) {
    active() = this;
    for (const int number : {SIGINT, SIGTERM}) std::signal(number, note);
  }
  ~Interruption() {
    for (const int number : {SIGINT, SIGTERM}) std::signal(number, SIG_DFL);
    active() = nullptr;
  }
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;

  // 0 if there has been none.
  [[nodiscard]] int signal_number() const { return signal_number_; }

 private:
  // A handler gets no argument of ours.
  static std::atomic<Interruption*>& active() {
    static constinit std::atomic<Interruption*> pointer = nullptr;
    return pointer;
  }

  static void note(int number) {
    std::signal(number, SIG_DFL);
    if (Interruption* self = active()) {
      self->signal_number_ = number;
      self->input_.interrupt();
    }
  }

  Input& input_;
  std::atomic<int> signal_number_ = 0;
};

}  // namespace flyback
