#include "bench/television_workloads.h"

#include <algorithm>

#include "kernels/television/kernel_set.h"
#include "pipeline/base/plane.h"

namespace flyback {
namespace {

constexpr int kCombDelay = 30;
constexpr int kMostStretchTaps = 7;
constexpr int kRateTaps = 2 * kernels::kMaxLanes;
constexpr float kRoundingV = 2e-5F;

struct TelevisionInputs {
  TelevisionInputs(int samples, std::uint64_t seed_of_all)
      : count(samples),
        seed(seed_of_all),
        volts(3 * samples, kMostStretchTaps, 64),
        codes(samples, 6),
        first_pixels(samples, 1),
        rate_weights(kernels::ChangeRateParams::kPhases * kRateTaps) {
    for (int y = 0; y < volts.height(); ++y)
      std::generate(volts.row(y) - 64, volts.row(y) + volts.width() + 64, [&] { return random(); });
    for (int y = 0; y < 3; ++y) {
      std::generate_n(codes.row(y), samples,
                      [&] { return static_cast<std::uint8_t>(scramble(seed, place++)); });
    }
    const double pixels_per_sample = std::min(0.7 + 0.5 * random(), 1.0);
    for (int i = 0; i < round_up(samples, kernels::kMaxLanes); ++i)
      first_pixels.row(0)[i] = floor_to_int(i * pixels_per_sample) - 3;
    for (float& weight : rate_weights) weight = random() / 4;
  }

  float random() { return as_float(scramble_signed(seed, place++)); }
  Rgb<float> three(float scale) { return {scale * random(), scale * random(), scale * random()}; }
  [[nodiscard]] Rgb<const float*> rows() const {
    return {volts.row(0), volts.row(1), volts.row(2)};
  }

  int count;
  std::uint64_t seed;
  std::uint64_t place = 0;
  Plane volts;
  PlaneOf<std::uint8_t> codes;  // Three rows to read, and three to write.
  PlaneOf<std::int32_t> first_pixels;
  std::vector<float> rate_weights;
};

}  // namespace

void add_television_kernels(std::vector<KernelWorkload>& all, int count, std::uint64_t seed) {
  const auto in = std::make_shared<TelevisionInputs>(count, seed);
  const auto add = [&](const char* name, float tolerance, auto run) {
    all.push_back({name, tolerance, [=](const kernels::KernelSet& set, KernelOutput& out) {
                     auto& rows = out.line.light;
                     run(set.target, Rgb<float*>{rows[0].data(), rows[1].data(), rows[2].data()});
                   }});
  };
  using Rows = Rgb<float*>;
  using kernels::Target;

  const kernels::YuvMatrix matrix = {in->three(0.003F), in->three(0.003F), in->three(0.003F)};
  add("tv_to_yuv", kRoundingV, [=](Target target, Rows out) {
    to_yuv_kernel(target)(matrix, read_only(rgb_rows(in->codes)), out, count);
  });
  const kernels::Carriers carriers = {{in->random(), in->random()}, {in->random(), in->random()}};
  const int taps = kMostStretchTaps - static_cast<int>(seed % 6);
  add("tv_stretch", kRoundingV, [=](Target target, Rows out) {
    stretch_kernel(target)({in->first_pixels.row(0), in->volts.row(0), in->volts.stride(), taps},
                           carriers, in->rows(), out, count);
  });
  kernels::ColourBand band = {.reach =
                                  kernels::ColourBand::kMostReach - static_cast<int>(seed % 5)};
  for (float& tap : band.taps) tap = in->random() / 4;
  add("tv_add_picture", kRoundingV, [=](Target target, Rows out) {
    for (int row = 0; row < 2; ++row) std::copy_n(in->volts.row(3 + row), count, out[row]);
    add_picture_kernel(target)(band, in->rows(), out[0], out[seed % 2], count);
  });
  add("tv_comb", kRoundingV, [=](Target target, Rows out) {
    comb_kernel(target)(kCombDelay, in->volts.row(0), out[0], out[1], count);
  });
  add("tv_demodulate", kRoundingV, [=](Target target, Rows out) {
    demodulate_kernel(target)(carriers, in->volts.row(0), out[0], out[1], count);
  });
  const kernels::ToRgbParams colours = {in->three(400),
                                        in->three(400),
                                        in->volts.row(4),
                                        {in->volts.row(0), in->volts.row(1)},
                                        {in->volts.row(2), in->volts.row(3)}};
  add("tv_to_rgb", 1, [=](Target target, Rows out) {
    to_rgb_kernel(target)(colours, rgb_rows(in->codes, 3), count);
    for (int c = 0; c < 3; ++c) std::copy_n(in->codes.row(3 + c), count, out[c]);
  });
  const auto step =
      std::llround(std::ldexp(1.5 + in->random(), kernels::ChangeRateParams::kFractionBits));
  add("tv_change_rate", kRoundingV, [=](Target target, Rows out) {
    change_rate_kernel(target)({step / 3, step, in->rate_weights.data(), kRateTaps},
                               in->volts.row(0), out[0], count);
  });
}

}  // namespace flyback
