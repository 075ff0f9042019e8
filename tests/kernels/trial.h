// One try of a kernel at seeded random parameters, which it remembers for a failure to print.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <random>
#include <span>
#include <string>
#include <vector>

#include "kernels/kernel_set.h"

namespace flyback {

class Trial {
 public:
  explicit Trial(int seed)
      : engine_(static_cast<unsigned>(seed)), parameters_(fmt::format("seed={}", seed)) {}

  // Faults gather at the ends of ranges, so half of these are there.
  float real(const char* name, double lowest, double highest) {
    const double share = engine_() % 2 == 0 ? uniform() : static_cast<double>(engine_() % 2);
    return noted(name, static_cast<float>(std::lerp(lowest, highest, share)));
  }
  int whole(const char* name, int lowest, int highest) {
    return noted(
        name, lowest + static_cast<int>(engine_() % static_cast<unsigned>(highest - lowest + 1)));
  }
  bool flag(const char* name) { return whole(name, 0, 1) == 1; }

  // A third at each end, for the largest steps that there can be.
  float sample(float lowest, float highest) {
    const auto kind = engine_() % 3;
    return kind == 0 ? lowest : kind == 1 ? highest : lowest + (highest - lowest) * uniform();
  }
  template <typename Sample>
  void fill(std::span<Sample> row, float lowest, float highest) {
    for (Sample& each : row) each = static_cast<Sample>(sample(lowest, highest));
  }

  // `run` takes a KernelSet, and gives its results as a vector of floats.
  template <typename Run>
  void check(float tolerance, const Run& run) {
    const std::vector<float> expected = run(kernels::KernelSet{kernels::Target::reference()});
    REQUIRE(!expected.empty());
    for (const kernels::Target& target : kernels::Target::supported()) {
      const std::vector<float> actual = run(kernels::KernelSet{target});
      float worst = 0;
      for (std::size_t i = 0; i < expected.size(); ++i) {
        const float miss = std::abs(actual.at(i) - expected[i]);
        worst = std::isnan(miss) ? INFINITY : std::max(worst, miss);
      }
      CHECK_MESSAGE(worst <= tolerance, target.name(), " at ", parameters_);
    }
    was_checked_ = true;
  }
  [[nodiscard]] bool was_checked() const { return was_checked_; }

 private:
  float uniform() { return static_cast<float>(engine_() >> 8U) * 0x1p-24F; }
  template <typename Value>
  Value noted(const char* name, Value value) {
    parameters_ += fmt::format(" {}={}", name, value);
    return value;
  }

  std::mt19937 engine_;
  std::string parameters_;
  bool was_checked_ = false;
};

// A body that draws parameters outside the kernel's range returns without a check, and another
// seed takes its place.
template <typename Body>
void for_each_trial(const Body& body) {
  const char* asked = std::getenv("FLYBACK_TRIALS");
  const int wanted = asked == nullptr ? 100 : std::stoi(asked);
  int checked = 0;
  for (int seed = 0; checked < wanted; ++seed) {
    REQUIRE(seed < 100 * wanted);
    Trial trial(seed);
    body(trial);
    checked += trial.was_checked() ? 1 : 0;
  }
}

}  // namespace flyback
