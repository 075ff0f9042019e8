#include "kernels/television/add_picture.h"

#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/add_picture.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void add_picture(ColourBand band, std::array<const float*, 3> in, float* luma, float* chroma,
                 int count) {
  with_constant<ColourBand::kMostReach, 5>(band.reach, [&](auto reach) HWY_ATTR {
    for (int i = 0; i < count; i += lanes()) {
      Floats sum = hn::Mul(load(in[1] + i), all(band.taps[0]));
      for (int k = 1; k <= reach; ++k) {
        const float* row = in[1 + k % 2] + i;
        const Floats pair = k % 2 == 0 ? hn::Add(load(row - k), load(row + k))
                                       : hn::Sub(load(row - k), load(row + k));
        sum = k % 4 < 2 ? hn::MulAdd(pair, all(band.taps[k]), sum)
                        : hn::NegMulAdd(pair, all(band.taps[k]), sum);
      }
      const Floats with_y = hn::Add(load(luma + i), load(in[0] + i));
      if (luma != chroma) store(with_y, luma + i);
      store(hn::Add(luma == chroma ? with_y : load(chroma + i), sum), chroma + i);
    }
  });
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void add_picture_reference(ColourBand band, std::array<const float*, 3> in, float* luma,
                           float* chroma, int count) {
  constexpr std::array<float, 4> kSigns = {1, -1, -1, 1};
  for (int i = 0; i < count; ++i) {
    luma[i] += in[0][i];
    for (int k = -band.reach; k <= band.reach; ++k)
      chroma[i] += band.taps[std::abs(k)] * kSigns[k & 3] * in[1 + (k & 1)][i + k];
  }
}

HWY_EXPORT(add_picture);

}  // namespace

AddPictureKernel add_picture_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(add_picture), add_picture_reference);
}

}  // namespace flyback::kernels
#endif
