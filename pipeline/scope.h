// An oscilloscope on the board. Its video probes tap the same kernels that draw the picture.
#pragma once

#include <span>

#include "pipeline/monitor.h"

namespace flyback {

struct Probe {
  // Signals with a channel come first.
  enum Signal {
    kInput,
    kPreamp,
    kCathode,
    kBeam,
    kFeedback,
    kCvbs,
    kLuma,
    kChroma,
    kLim,
    kEwdrv,
    kAscor,
    kFocus,
    kVout,
    kEht,
    kHdrv,
    kBdrv,
    kHpll2,
    kClbl,
    kHunlockVolts,
    kHsync,
    kVsync,
    kClamp,
    kBlank,
    kFblk,
    kHunlock
  };

  std::string_view name{};
  Signal signal = kInput;
  int channel = 0;
  std::string_view unit{};  // Empty for a logic level.
  std::string_view description{};
};

std::span<const Probe> probes();
// Throws an Error that suggests the nearest.
const Probe& find_probe(std::string_view name);

struct Trace {
  Probe probe;
  std::vector<double> values;
};

struct Capture {
  double step_us = 0;
  std::vector<Trace> traces;  // From time 0, each value the mean over its step.
};

// The most steps in a captured line.
inline constexpr int kMostScopeSteps = 2'000'000;

// One line period from the leading edge of H-sync. `line` counts visible lines from 0, and those
// before them back from -1. The default step is a pixel.
Capture capture_line(const Monitor& monitor, const CapturedField& field,
                     std::span<const Probe> probes, int line, std::optional<double> step_ns);

// One field from the leading edge of V-sync: each line, at the middle pixel of its picture.
Capture capture_field(const Monitor& monitor, const CapturedField& field,
                      std::span<const Probe> probes);

}  // namespace flyback
