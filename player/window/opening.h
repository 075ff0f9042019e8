#pragma once

#include <future>

#include "io/media/reading/input.h"

namespace flyback {

// An input that has been opened for the player, and has begun.
struct OpenInput {
  // Which part of it is played, and how fast.
  struct Span {
    double start_s = 0;
    std::optional<double> end_s{};
    double speed = 1;  // A pipe or a live source keeps its own.
  };

  Span span;
  std::atomic<bool> interrupted = false;
  std::optional<Input> input;
};

// Opens an input on a thread of its own, since a pipe may stay silent for ever.
class Opening {
 public:
  Opening(const std::string& name, InputOptions options, OpenInput::Span span);
  // Gives up, if it has not been taken.
  ~Opening();
  Opening(const Opening&) = delete;
  Opening& operator=(const Opening&) = delete;

  // Whether take() has its answer, after waiting at most this long.
  [[nodiscard]] bool is_ready(double wait_s) const;
  // Once. Rethrows the input's errors.
  std::unique_ptr<OpenInput> take();

 private:
  std::unique_ptr<OpenInput> open_;
  std::future<void> done_;  // Waits for the thread when it goes, so it comes last.
};

// What a window shows before it has been given anything.
inline constexpr std::string_view kNoInput = "pattern:black";

// Throws an Error that ends with `consequence`, for a pipe or a live source.
void check_can_reopen(const Input& input, std::string_view consequence);

// How far ahead of each picture its sound is read, at the usual speed.
inline constexpr double kSoundLeadS = 1.5;

}  // namespace flyback
