#include "kernels/television/to_yuv.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/to_yuv.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void to_yuv(YuvMatrix matrix, Rgb<const std::uint8_t*> codes, std::array<float*, 3> out,
            int count) {
  for (int i = 0; i < count; i += lanes()) {
    const Floats red = hn::ConvertTo(FloatTag(), load_bytes(codes[0] + i));
    const Floats green = hn::ConvertTo(FloatTag(), load_bytes(codes[1] + i));
    const Floats blue = hn::ConvertTo(FloatTag(), load_bytes(codes[2] + i));
    for (int r = 0; r < 3; ++r) {
      const Floats sum = hn::MulAdd(green, all(matrix[r][1]), hn::Mul(red, all(matrix[r][0])));
      store(hn::MulAdd(blue, all(matrix[r][2]), sum), out[r] + i);
    }
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void to_yuv_reference(YuvMatrix matrix, Rgb<const std::uint8_t*> codes, std::array<float*, 3> out,
                      int count) {
  for (int i = 0; i < count; ++i) {
    for (int r = 0; r < 3; ++r) {
      out[r][i] = 0;
      for (int c = 0; c < 3; ++c) out[r][i] += matrix[r][c] * static_cast<float>(codes[c][i]);
    }
  }
}

HWY_EXPORT(to_yuv);

}  // namespace

ToYuvKernel to_yuv_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(to_yuv), to_yuv_reference);
}

}  // namespace flyback::kernels
#endif
