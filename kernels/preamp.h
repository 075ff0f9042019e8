// One channel of a video preamplifier, without its edges:
//
//   input clamp -> sync clipping -> contrast -> OSD switch -> brightness -> gain -> pedestal,
//   blanking -> output clipping
#pragma once

#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// The logic inputs, one byte a sample.
inline constexpr std::uint8_t kOsdRed = 1;
inline constexpr std::uint8_t kOsdGreen = 2;
inline constexpr std::uint8_t kOsdBlue = 4;
inline constexpr std::uint8_t kFastBlank = 8;
inline constexpr std::uint8_t kBlank = 16;
// The colour that a chip with semi-transparency shows the video through.
inline constexpr std::uint8_t kSeeThrough = kFastBlank | kOsdRed | kOsdBlue;

struct PreampParams {
  float input_black_v = 0;     // The input level that the clamp has stored as black.
  float below_black_gain = 1;  // What sync clipping lets through; 1 for none.
  float contrast = 0;          // Volts out for a volt in, at full gain.
  float osd_v = 0;
  float brightness_v = 0;
  float gain = 0;
  float pedestal_v = 0;
  float blanking_v = 0;     // At the first sample.
  float black_droop_v = 0;  // From one sample to the next: the black-level store leaks.
  float lowest_v = 0;
  float highest_v = 0;
  std::uint8_t osd_pin = 0;  // This channel's.
  bool osd_enabled = false;
  bool semi_transparent = false;

  bool operator==(const PreampParams&) const = default;
};

// `pins` may be null when all of them are low.
using PreampKernel = void (*)(const PreampParams& params, const float* input_v,
                              const std::uint8_t* pins, float* output_v, int count);
PreampKernel preamp_kernel(Target target);

}  // namespace flyback::kernels
