#pragma once

#include <chrono>

namespace flyback {

// Adds its lifetime to a total. For the benchmark: nothing in the picture depends on it.
class Stopwatch {
 public:
  explicit Stopwatch(double& total_s) : total_s_(total_s) {}
  ~Stopwatch() {
    total_s_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;

 private:
  double& total_s_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

template <typename Work>
void timed(double& total_s, const Work& work) {
  const Stopwatch stopwatch(total_s);
  work();
}

}  // namespace flyback
