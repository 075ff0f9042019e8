// From a drawn picture to planar Y'CbCr, with chroma at half the width and perhaps half the height.
//
// A mask is a pattern of pure colours about three pixels wide. An ordinary converter aliases that
// into coarse coloured stripes, and loses light, since it averages signals and not light. These
// filter out all that chroma cannot hold, and then put back the light that went with it.
#pragma once

#include <memory>

#include "kernels/subsample/levels.h"
#include "kernels/target.h"
#include "pipeline/base/image.h"

namespace flyback {

// Where a chroma sample lies among its two columns. Down the picture it is always midway.
enum class Siting { kCentre, kLeft };

struct YcbcrFormat {
  Size size;           // A whole number of steps. What lies beyond the drawn picture is black.
  Size step = {2, 2};  // The pixels to a chroma sample: 2x2, 2x1, or for HDR10 also 1x1.
  Siting siting = Siting::kCentre;
  int bits = 8;  // Up to 12.
  bool is_full_range = false;
  kernels::LumaShares matrix = kernels::kBt709;
};

// Y', Cb and Cr. Strides are in bytes.
struct YcbcrPlanes {
  std::array<std::uint8_t*, 3> planes{};
  std::array<std::ptrdiff_t, 3> strides{};

  [[nodiscard]] std::uint8_t* row(int plane, int y) const {
    return planes[plane] + y * strides[plane];
  }
};

class Subsampler {
 public:
  virtual ~Subsampler() = default;
  virtual void run(const Canvas& drawn, const YcbcrPlanes& out) = 0;
};

// For sRGB, with blue in the low byte.
std::unique_ptr<Subsampler> new_srgb_subsampler(const YcbcrFormat& format, kernels::Target target);
// For linear light, to BT.2020's primaries and matrix and the PQ curve, sited on the left.
std::unique_ptr<Subsampler> new_hdr10_subsampler(const YcbcrFormat& format, double peak_nits,
                                                 kernels::Target target);

}  // namespace flyback
