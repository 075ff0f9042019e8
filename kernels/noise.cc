#include "kernels/noise.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/noise.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void noise(NoiseParams params, float* volts, int count) {
  const hn::RebindToUnsigned<FloatTag> d;
  const auto byte_pairs = hn::Set(d, 0x00ff00ffU);
  for (int i = 0; i < count; i += lanes()) {
    auto hash = hn::Add(hn::BitCast(d, lane_numbers()),
                        hn::Set(d, params.seed + static_cast<std::uint32_t>(i)));
    for (int round = 0; round < NoiseParams::kRounds; ++round) {
      hash = hn::Mul(hash, hn::Set(d, NoiseParams::kMultiplier));
      hash = hn::Xor(hash, hn::ShiftRight<15>(hash));
    }
    const auto pairs =
        hn::Add(hn::And(hash, byte_pairs), hn::And(hn::ShiftRight<8>(hash), byte_pairs));
    const auto sum = hn::Add(hn::And(pairs, hn::Set(d, 0xffffU)), hn::ShiftRight<16>(pairs));
    const Floats centred =
        hn::Sub(hn::ConvertTo(FloatTag(), hn::BitCast(IntTag(), sum)), all(NoiseParams::kMean));
    store(hn::MulAdd(centred, all(params.rms_v / NoiseParams::kDeviation), load(volts + i)),
          volts + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void noise_reference(NoiseParams params, float* volts, int count) {
  for (int i = 0; i < count; ++i) {
    std::uint32_t hash = params.seed + static_cast<std::uint32_t>(i);
    for (int round = 0; round < NoiseParams::kRounds; ++round) {
      hash *= NoiseParams::kMultiplier;
      hash ^= hash >> 15U;
    }
    const std::uint32_t sum =
        (hash & 255U) + (hash >> 8U & 255U) + (hash >> 16U & 255U) + (hash >> 24U);
    volts[i] +=
        (static_cast<float>(sum) - NoiseParams::kMean) * params.rms_v / NoiseParams::kDeviation;
  }
}

HWY_EXPORT(noise);

}  // namespace

NoiseKernel noise_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(noise), noise_reference);
}

}  // namespace flyback::kernels
#endif
