// The three steps of subsampling sRGB that work on one pixel at a time.
#pragma once

#include "kernels/subsample/levels.h"
#include "kernels/target.h"

namespace flyback::kernels {

// The light of an sRGB signal from 0 to 1, roughly. Only differences are taken from it, to work out
// a small correction.
inline constexpr Cubic kRoughSrgbLight = {0, 0.03F, 0.62F, 0.35F};
inline constexpr float kWhiteLight = 0x1p14F;

// `width` pixels of 0xffRRGGBB to `count` levels in each row. Past the width they are black.
using SplitSrgbKernel = void (*)(LumaShares shares, const std::uint32_t* pixels, int width,
                                 const EvenAndOdd<YuvRows<Fixed>>& out, int count);
SplitSrgbKernel split_srgb_kernel(Target target);

struct LostLightRows {
  EvenAndOdd<YuvRows<const Fixed>> drawn;
  const Fixed* u = nullptr;  // What a decoder will have for both pixels.
  const Fixed* v = nullptr;
  EvenAndOdd<Rgb<Fixed*>> lost{};
};

// In each of red, green and blue, of kWhiteLight: a pixel's light, less what it will have with that
// chroma in place of its own.
using LostLightKernel = void (*)(LumaShares shares, const LostLightRows& rows, int count);
LostLightKernel lost_light_kernel(Target target);

// How far to raise a colour, `mean`, for it to give that much more light. In each channel, with s
// the curve's slope and b half of its second derivative, the rise r solves s r + b r^2 = lost.
// These are tuning choices. The slope has a floor, as sRGB's own does, which keeps the rise small
// near black; and it falls near white, where more and more of the pixels clip.
inline constexpr Quadratic kMakeUpSlope = {kRoughSrgbLight.c1, 2 * kRoughSrgbLight.c2,
                                           3 * kRoughSrgbLight.c3};
inline constexpr float kLeastMakeUpSlope = 0.07F;
inline constexpr float kMakeUpBend = 0.7F;
inline constexpr float kClippingFrom = 0.88F;
inline constexpr float kSlopeLostPerSignal = 6.5F;
inline constexpr float kLeastSlopeLeft = 0.35F;
using MakeUpKernel = void (*)(LumaShares shares, YuvRows<const Fixed> mean, Rgb<const Fixed*> lost,
                              YuvRows<Fixed> rise, int count);
MakeUpKernel make_up_kernel(Target target);

}  // namespace flyback::kernels
