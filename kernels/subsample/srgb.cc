#include "kernels/subsample/srgb.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/subsample/srgb.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/subsample/levels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void split_srgb(LumaShares shares, const std::uint32_t* pixels, int width,
                const EvenAndOdd<YuvRows<Fixed>>& out, int count) {
  const Levels red_share = level_shares(shares.red);
  const Levels blue_share = level_shares(shares.blue);
  const auto low_byte = [](Levels both)
                            HWY_ATTR { return hn::ShiftLeft<6>(hn::And(both, all_levels(0xff))); };
  // Taken about green, so that a grey comes out exactly.
  const auto convert = [&](Levels green_blue, Levels alpha_red, YuvRows<Fixed> to, int i) HWY_ATTR {
    const Levels red = low_byte(alpha_red);
    const Levels green = low_byte(hn::ShiftRight<8>(green_blue));
    const Levels blue = low_byte(green_blue);
    const Levels luma = hn::Add(green, hn::Add(share_of(hn::Sub(red, green), red_share),
                                               share_of(hn::Sub(blue, green), blue_share)));
    store_levels(luma, to.y + i);
    store_levels(hn::Sub(blue, luma), to.u + i);
    store_levels(hn::Sub(red, luma), to.v + i);
  };
  constexpr int kPixelsAhead = 1024;
  constexpr int kPixelsInACacheLine = 16;
  const EvenAndOdd<YuvRows<Fixed>> rows = out;
  for_each_block<2 * kLevels>(
      pixels, width, 2 * count, [&](const std::uint32_t* block, int first) HWY_ATTR {
        for (int x = 0; x < 2 * kLevels; x += kPixelsInACacheLine)
          hwy::Prefetch(pixels + first + x + kPixelsAhead);
        std::array<Levels, 4> parts;
        hn::LoadInterleaved4(LevelTag(), reinterpret_cast<const Fixed*>(block), parts[0], parts[1],
                             parts[2], parts[3]);
        convert(parts[0], parts[1], rows[0], first / 2);
        convert(parts[2], parts[3], rows[1], first / 2);
      });
}

void lost_light(LumaShares shares, const LostLightRows& given, int count) {
  const LostLightRows rows = given;
  const Levels green_per_u = level_shares(-shares.blue / shares.green());
  const Levels green_per_v = level_shares(-shares.red / shares.green());
  // A level is half of its signal, as a share, and light comes out as half too.
  const Levels cubic = level_shares(2 * kRoughSrgbLight.c3);
  const Levels square = level_shares(kRoughSrgbLight.c2);
  const Levels linear = level_shares(kRoughSrgbLight.c1);
  const auto light_of = [&](Levels y, Levels difference) HWY_ATTR {
    const Levels x =
        hn::Clamp(hn::SaturatedAdd(y, difference), all_levels(0), all_levels(kWhiteLevel));
    const Levels bend = share_of(hn::Add(x, x), hn::Add(square, share_of(x, cubic)));
    return share_of(x, hn::Add(linear, bend));
  };
  const auto differences_at = [&](const Fixed* u_row, const Fixed* v_row, int i) HWY_ATTR {
    const Levels u = load_levels(u_row + i);
    const Levels v = load_levels(v_row + i);
    return Rgb<Levels>{v, hn::Add(share_of(u, green_per_u), share_of(v, green_per_v)), u};
  };
  for (int i = 0; i < count; i += kLevels) {
    const Rgb<Levels> decoded = differences_at(rows.u, rows.v, i);
    for (int half = 0; half < 2; ++half) {
      const Levels y = load_levels(rows.drawn[half].y + i);
      const Rgb<Levels> own = differences_at(rows.drawn[half].u, rows.drawn[half].v, i);
      for (int c = 0; c < 3; ++c)
        store_levels(hn::Sub(light_of(y, own[c]), light_of(y, decoded[c])), rows.lost[half][c] + i);
    }
  }
}

void make_up(LumaShares shares, YuvRows<const Fixed> mean, Rgb<const Fixed*> lost,
             YuvRows<Fixed> rise, int count) {
  const Floats green_per_u = all(shares.blue / shares.green());
  const Floats green_per_v = all(shares.red / shares.green());
  const auto rise_of = [](Floats level, Floats light) HWY_ATTR {
    const Floats signal = hn::Mul(level, all(1.0F / kWhiteLevel));
    const Floats left = hn::NegMulAdd(signal, all(kSlopeLostPerSignal),
                                      all(1 + kSlopeLostPerSignal * kClippingFrom));
    const Floats slope = hn::Mul(hn::Max(evaluate(kMakeUpSlope, signal), all(kLeastMakeUpSlope)),
                                 hn::Clamp(left, all(kLeastSlopeLeft), all(1)));
    const Floats square = hn::Mul(slope, slope);
    const Floats under_root = hn::Max(hn::MulAdd(light, all(4 * kMakeUpBend / kWhiteLight), square),
                                      hn::Mul(square, all(0.25F)));
    return quick_divide(hn::Mul(light, all(2 * kWhiteLevel / kWhiteLight)),
                        hn::MulAdd(under_root, quick_inverse_sqrt(under_root), slope));
  };
  for (int i = 0; i < count; i += lanes()) {
    const Floats y = load_as_floats(mean.y + i);
    const Floats u = load_as_floats(mean.u + i);
    const Floats v = load_as_floats(mean.v + i);
    const Floats green = hn::NegMulAdd(u, green_per_u, hn::NegMulAdd(v, green_per_v, y));
    const Rgb<Floats> rises = {rise_of(hn::Add(y, v), load_as_floats(lost[0] + i)),
                               rise_of(green, load_as_floats(lost[1] + i)),
                               rise_of(hn::Add(y, u), load_as_floats(lost[2] + i))};
    const Floats luma = luma_of(shares, rises);
    store_as_levels(luma, rise.y + i);
    store_as_levels(hn::Sub(rises[2], luma), rise.u + i);
    store_as_levels(hn::Sub(rises[0], luma), rise.v + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

// Each from 0 to 1.
Rgb<float> signals_at(LumaShares shares, YuvRows<const Fixed> rows, int i) {
  const float y = static_cast<float>(rows.y[i]) / kWhiteLevel;
  const float red = y + static_cast<float>(rows.v[i]) / kWhiteLevel;
  const float blue = y + static_cast<float>(rows.u[i]) / kWhiteLevel;
  return {red, (y - shares.red * red - shares.blue * blue) / shares.green(), blue};
}

void store_signals(LumaShares shares, Rgb<float> signal, YuvRows<Fixed> rows, int i) {
  const float y = shares.red * signal[0] + shares.green() * signal[1] + shares.blue * signal[2];
  rows.y[i] = to_fixed(kWhiteLevel * y);
  rows.u[i] = to_fixed(kWhiteLevel * (signal[2] - y));
  rows.v[i] = to_fixed(kWhiteLevel * (signal[0] - y));
}

void split_srgb_reference(LumaShares shares, const std::uint32_t* pixels, int width,
                          const EvenAndOdd<YuvRows<Fixed>>& out, int count) {
  for (int x = 0; x < 2 * count; ++x) {
    const auto signal = [&](unsigned shift) {
      return x < width ? static_cast<float>(pixels[x] >> shift & 0xffU) / 255 : 0;
    };
    store_signals(shares, {signal(16), signal(8), signal(0)}, out[x % 2], x / 2);
  }
}

void lost_light_reference(LumaShares shares, const LostLightRows& rows, int count) {
  const auto light_of = [](float signal) {
    return kRoughSrgbLight.at(std::clamp(signal, 0.0F, 1.0F) * 2 * kWhiteLevel / kFixedShare);
  };
  for (int x = 0; x < 2 * count; ++x) {
    const YuvRows<const Fixed>& drawn = rows.drawn[x % 2];
    const Rgb<float> had = signals_at(shares, drawn, x / 2);
    const Rgb<float> left = signals_at(shares, {drawn.y, rows.u, rows.v}, x / 2);
    for (int c = 0; c < 3; ++c)
      rows.lost[x % 2][c][x / 2] = to_fixed(kWhiteLight * (light_of(had[c]) - light_of(left[c])));
  }
}

void make_up_reference(LumaShares shares, YuvRows<const Fixed> mean, Rgb<const Fixed*> lost,
                       YuvRows<Fixed> rise, int count) {
  for (int i = 0; i < count; ++i) {
    Rgb<float> signal = signals_at(shares, mean, i);
    for (int c = 0; c < 3; ++c) {
      const float light = static_cast<float>(lost[c][i]) / kWhiteLight;
      const float left = 1 - kSlopeLostPerSignal * (signal[c] - kClippingFrom);
      const float slope = std::max(kMakeUpSlope.at(signal[c]), kLeastMakeUpSlope) *
                          std::clamp(left, kLeastSlopeLeft, 1.0F);
      const float root =
          std::sqrt(std::max(slope * slope + 4 * kMakeUpBend * light, slope * slope / 4));
      signal[c] = 2 * light / (slope + root);
    }
    store_signals(shares, signal, rise, i);
  }
}

HWY_EXPORT(split_srgb);
HWY_EXPORT(lost_light);
HWY_EXPORT(make_up);

}  // namespace

SplitSrgbKernel split_srgb_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(split_srgb), split_srgb_reference);
}

LostLightKernel lost_light_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(lost_light), lost_light_reference);
}

MakeUpKernel make_up_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(make_up), make_up_reference);
}

}  // namespace flyback::kernels
#endif
