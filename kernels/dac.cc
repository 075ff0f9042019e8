#include "kernels/dac.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/dac.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void dac(DacParams params, const std::uint8_t* codes, float* volts, int count) {
  for (int i = 0; i < count; i += lanes()) {
    const Floats code = hn::ConvertTo(FloatTag(), load_bytes(codes + i));
    store(hn::MulAdd(code, all(params.volts_per_code), all(params.black_v)), volts + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void dac_reference(DacParams params, const std::uint8_t* codes, float* volts, int count) {
  for (int i = 0; i < count; ++i) {
    volts[i] = params.black_v + static_cast<float>(codes[i]) * params.volts_per_code;
  }
}

HWY_EXPORT(dac);

}  // namespace

DacKernel dac_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(dac), dac_reference);
}

}  // namespace flyback::kernels
#endif
