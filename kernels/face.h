// From the beam's light to pixels, for one row of a strip. The stages share one loop, since
// storing the row between them would cost as much as they do:
//
//   mask    light += pattern * min(light, (1 - light) / peak)
//   glass   light = light * transmission + glow * glow_share + unlit
//   bezel   light = light * face + shade * tint + glow * sheen
//   mixing  light = matrix * light, where the channels so far were the three phosphors
//   sRGB    IEC 61966-2-1, dithered, packed as 0xffRRGGBB; or linear, as four half floats
#pragma once

#include <cmath>

#include "kernels/half.h"
#include "kernels/strip.h"
#include "kernels/target.h"

namespace flyback::kernels {

// The pattern's mean is 0, so no light is lost, and its depth shrinks with the headroom that is
// left, so nothing clips.
template <typename Light>
struct MaskRowOf {
  Rgb<const Light*> pattern{};
  float peak = 0;  // The most that the pattern reaches, in any row. 0 for no mask.
};
using MaskRow = MaskRowOf<float>;

struct GlassRow {
  bool clear = true;
  Bowed transmission{1};
  float glow_share = 0;
  float unlit = 0;
};

// The blurred picture, at a row that lies between two rows of a coarser grid.
template <typename Light>
struct GlowRowOf {
  const StripRgbOf<Light>* above = nullptr;
  const StripRgbOf<Light>* below = nullptr;
  float toward_below = 0;
};
using GlowRow = GlowRowOf<float>;

// One pixel of what surrounds the face, in a word.
struct BezelPixel {
  struct Field {
    int shift = 0;
    int most = 0;
    float full_scale = 0;
    [[nodiscard]] constexpr float step() const { return full_scale / static_cast<float>(most); }
    [[nodiscard]] std::int32_t packed(float value) const {
      return static_cast<int>(std::lround(std::clamp(value, 0.0F, full_scale) / step())) << shift;
    }
    [[nodiscard]] float of(std::int32_t word) const {
      return static_cast<float>(word >> shift & most) * step();
    }
  };
  static constexpr Field kFace = {0, 1023, 1};        // The share of the pixel that is glass.
  static constexpr Field kShade = {10, 4095, 0.05F};  // The plastic, in the room's light.
  static constexpr Field kSheen = {22, 511, 0.2F};    // How much of the glow it catches.
};

// Columns [glass_begin, glass_end) are all glass. Both are multiples of Columns::kChunk.
struct BezelRow {
  int glass_begin = 0;
  int glass_end = kStripWidth;
  const std::int32_t* left = nullptr;   // From column 0.
  const std::int32_t* right = nullptr;  // From glass_end.
  Rgb<float> tint = {1, 1, 1};
  std::ptrdiff_t next_row = 0;  // About as far on as the next row's words are, to fetch them ahead.
};

enum class FaceOutput { kSrgb, kMixedSrgb, kMixedLinear };

template <typename Light>
struct FaceParamsOf {
  FaceOutput output = FaceOutput::kSrgb;
  bool red_first = false;  // In sRGB: 0xffBBGGRR.
  Rgb<Rgb<float>> mixing{};
  MaskRowOf<Light> mask{};
  GlassRow glass{};
  GlowRowOf<Light> glow{};
  BezelRow bezel{};
  const Light* dither = nullptr;  // In codes. Within 0.4 either way, which keeps all in range.
  std::ptrdiff_t next_row = 0;    // In words. It is fetched into the cache meanwhile.
};
using FaceParams = FaceParamsOf<float>;

// Unlike the other kernels this one writes exactly the strip's pixels: the row is not ours to pad.
// A linear pixel is two words: red and green, then blue and an alpha of 1.
using FaceKernel = void (*)(const FaceParams& params, const Columns& columns, const StripRgb& light,
                            std::uint32_t* pixels);
FaceKernel face_kernel(Target target);

}  // namespace flyback::kernels
