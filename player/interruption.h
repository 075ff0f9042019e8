#pragma once

#include <atomic>
#include <chrono>
#include <csignal>

#include "io/media/reading/input.h"

namespace flyback {

inline constexpr int kSignalStatus = 128;  // As shells give it: this, plus the signal's number.

// A closed terminal sends SIGHUP. Under `nohup` that is ignored, and must stay so.
inline void on_hang_up(void (*handler)(int)) {
  if (struct sigaction now{}; sigaction(SIGHUP, nullptr, &now) == 0 && now.sa_handler != SIG_IGN)
    std::signal(SIGHUP, handler);
}

// While it lives, Ctrl-C, SIGTERM or SIGHUP is noted instead of ending the program. Another Ctrl-C
// or SIGTERM does end it, unless it is an echo of the first: `timeout` and `sudo` pass one signal
// on twice.
class Interruption {
 public:
  // A read of `input` that is waiting on a pipe is ended too.
  explicit Interruption(Input& input) : input_(input) {
    active() = this;
    for (const int number : {SIGINT, SIGTERM}) std::signal(number, note);
    on_hang_up(note);
  }
  ~Interruption() {
    for (const int number : {SIGINT, SIGTERM}) std::signal(number, SIG_DFL);
    on_hang_up(SIG_DFL);
    active() = nullptr;
  }
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;

  // 0 if there has been none.
  [[nodiscard]] const std::atomic<int>& signal_number() const { return signal_number_; }

 private:
  using Clock = std::chrono::steady_clock;

  // A handler gets no argument of ours.
  static std::atomic<Interruption*>& active() {
    static constinit std::atomic<Interruption*> pointer = nullptr;
    return pointer;
  }

  static void note(int number) {
    using namespace std::chrono_literals;
    Interruption* self = active();
    if (self == nullptr) return;
    const Clock::time_point now = Clock::now();
    if (int none = 0; self->signal_number_.compare_exchange_strong(none, number)) {
      self->noted_at_ = now;
      self->input_.interrupt();
    } else if (number != SIGHUP && now - 1s > self->noted_at_.load()) {
      std::signal(number, SIG_DFL);
      std::raise(number);
    }
  }

  Input& input_;
  std::atomic<int> signal_number_ = 0;
  std::atomic<Clock::time_point> noted_at_ = Clock::time_point::max();
};

}  // namespace flyback
