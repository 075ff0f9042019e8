#include "pipeline/kernel_workloads.h"

#include <algorithm>

#include "pipeline/board/video_chain.h"

namespace flyback {
namespace {

using kernels::KernelSet;

constexpr int kMargin = 96;
constexpr int kRingLines = 8;

struct Inputs {
  Inputs(int samples, std::uint64_t seed)
      : count(samples),
        light(4 * samples, 6 * kRingLines, kMargin),
        volts(samples, 3, kMargin),
        pixels(static_cast<std::size_t>(samples)) {
    std::uint64_t place = 0;
    const auto random = [&] { return as_float(0.5 + 0.5 * scramble_signed(seed, place++)); };
    for (auto [plane, top] : {std::pair(&light, 1.0F), std::pair(&volts, 4.6F)}) {
      for (int y = 0; y < plane->height(); ++y) {
        std::generate(plane->row(y) - kMargin, plane->row(y) + plane->width() + kMargin,
                      [&, top = top] { return top * random(); });
      }
    }
    for (int i = 0; i < samples + kernels::kMaxLanes; ++i) {
      codes.push_back(static_cast<std::uint8_t>(256 * random()));
      pins.push_back(static_cast<std::uint8_t>(20 * random()));
      dither.push_back(0.8F * random() - 0.4F);
    }
  }

  [[nodiscard]] static Rgb<const float*> rgb(const Plane& plane, int first = 0) {
    return {plane.row(first), plane.row(first + 1), plane.row(first + 2)};
  }
  Rgb<float*> copy_rgb(Plane& out) const { return {copy(0, out), copy(1, out), copy(2, out)}; }
  float* copy(int row, Plane& out) const {
    return std::copy_n(light.row(row), count, out.row(row)) - count;
  }
  [[nodiscard]] kernels::GlowRows glow() const { return {rgb(light, 6), rgb(light, 9), 0.3F}; }

  int count;
  Plane light;  // 0 to 1.
  Plane volts;
  std::vector<std::uint8_t> codes;
  std::vector<std::uint8_t> pins;
  std::vector<float> dither;
  std::vector<std::uint32_t> pixels;
};

using Shared = std::shared_ptr<Inputs>;

std::shared_ptr<const VideoDesign> design_for(std::string_view mode_name) {
  const Mode mode = parse_mode(mode_name);
  return std::make_shared<VideoDesign>(Settings{}, mode, mode.pixel_ns(), Delay::kTakenOut);
}

void add_signal_kernels(std::vector<KernelWorkload>& all, const Shared& in) {
  const kernels::PreampParams amplifier = {0.1F,  0.014F, 6.5F,  3.3F,  0.2F, 0.9F,
                                           0.62F, 0.72F,  1e-5F, 0.05F, 6.5F, kernels::kOsdRed,
                                           true,  true};
  const auto vga = design_for("640x480@60");
  const auto fastest = design_for("1600x1200@85");
  all.push_back({"dac", 1e-6F, [in](const KernelSet& k, Plane& out) {
                   k.dac({0.1F, 0.7F / 255}, in->codes.data(), out.row(0), in->count);
                 }});
  all.push_back({"preamp", 1e-5F, [=](const KernelSet& k, Plane& out) {
                   k.preamp(amplifier, in->light.row(0), nullptr, out.row(0), in->count);
                 }});
  all.push_back({"preamp_osd", 1e-5F, [=](const KernelSet& k, Plane& out) {
                   k.preamp(amplifier, in->light.row(0), in->pins.data(), out.row(0), in->count);
                 }});
  // The reference carries its state along the row, and the kernel forgets it: 0.1% of the swing.
  all.push_back({"slew", 5e-3F, [=](const KernelSet& k, Plane& out) {
                   k.slew(vga->slew, in->volts.row(0), out.row(0), in->count);
                 }});
  all.push_back({"slew_230mhz", 5e-3F, [=](const KernelSet& k, Plane& out) {
                   k.slew(fastest->slew, in->volts.row(0), out.row(0), in->count);
                 }});
  all.push_back({"fir", 1e-4F, [=](const KernelSet& k, Plane& out) {
                   k.fir({vga->output_stage.weights, vga->output_stage.first, 1, -13, 55, 0, 50},
                         in->volts.row(0), out.row(0), in->count);
                 }});
  all.push_back({"crosstalk", 1e-5F, [in](const KernelSet& k, Plane& out) {
                   k.crosstalk(0.01F, Inputs::rgb(in->volts), rgb_rows(out), in->count);
                 }});
  all.push_back({"noise", 1e-6F, [in](const KernelSet& k, Plane& out) {
                   k.noise({0xfffffff0U, 0.1F}, in->copy(0, out), in->count);
                 }});
  all.push_back({"gun", 4e-4F, [in](const KernelSet& k, Plane& out) {
                   out.row(1)[0] =
                       k.gun({4, 4, 1, 2.25F}, in->volts.row(0), out.row(0), in->count) /
                       static_cast<float>(in->count);
                 }});
}

void add_tube_kernels(std::vector<KernelWorkload>& all, const Shared& in) {
  const auto count = static_cast<float>(in->count);
  all.push_back({"phosphor", 1e-6F, [in](const KernelSet& k, Plane& out) {
                   const kernels::PhosphorParams params = {
                       {{{0.9F, 0.1F, 0}, {-0.1F, 1, 0.1F}, {0, -0.2F, 1}}}, {0.01F, 0.5F, 0}};
                   k.phosphor(params, Inputs::rgb(in->volts), in->copy_rgb(out), in->count);
                 }});
  // Rounding moves a position by 1e-4 of a sample, and the light with it.
  const auto sweep = [in, count](float step, float width, std::size_t channels) {
    return [=](const KernelSet& k, Plane& out) {
      const kernels::SweepParams params = {{-3, step, 0.02F / count},
                                           -2,
                                           3 * count,
                                           width,
                                           {1 / width, 0.1F / count},
                                           1,
                                           {1, -0.2F / count},
                                           {0.05F, 0.1F / count},
                                           step < 1};
      Rgb<kernels::SweepChannel> rows;
      for (int c = 0; c < 3; ++c)
        rows[c] = {in->light.row(c), 1.1F, {1.2F, 8, 5}, out.row(c), out.row(3 + c)};
      k.sweep(params, std::span(rows).first(channels), in->count);
    };
  };
  all.push_back({"sweep", 1e-3F, sweep(0.44F, 1.7F, 3)});
  all.push_back({"sweep_one_colour", 1e-3F, sweep(0.9F, 2.4F, 1)});
  all.push_back({"sweep_soft", 1e-3F, sweep(0.2F, 4.2F, 3)});
  all.push_back({"sweep_shrinking", 1e-3F, sweep(2.3F, 3.5F, 3)});
  // The cosine is a polynomial, within 0.0014.
  const auto beam = [in, count](std::size_t channels, bool add) {
    return [=](const KernelSet& k, Plane& out) {
      const kernels::BeamParams params = {{3.9F, -3 / count, 4 / (count * count)},
                                          1.05F,
                                          {1, 0.1F / count},
                                          1,
                                          0.1F,
                                          kRingLines - 1,
                                          6 * in->light.stride(),
                                          add};
      Rgb<kernels::BeamChannel> rows;
      for (int c = 0; c < 3; ++c)
        rows[c] = {in->light.row(c), add ? nullptr : in->light.row(3 + c),
                   add ? in->copy(c, out) : out.row(c)};
      k.beam(params, std::span(rows).first(channels), in->count);
    };
  };
  all.push_back({"beam", 1.5e-3F, beam(3, false)});
  all.push_back({"beam_one_colour", 1.5e-3F, beam(1, false)});
  all.push_back({"beam_overlapping", 1e-5F, beam(3, true)});
  all.push_back({"mask", 1e-6F, [in](const KernelSet& k, Plane& out) {
                   k.mask(Inputs::rgb(in->light, 3), 0.7F, in->copy_rgb(out), in->count);
                 }});
  all.push_back({"glass", 1e-6F, [in, count](const KernelSet& k, Plane& out) {
                   k.glass(
                       {{0.8F, 0.4F / count, -0.4F / (count * count)}, in->glow(), 0.07F, 0.001F},
                       in->copy_rgb(out), in->count);
                 }});
  all.push_back(
      {"bezel", 1e-6F, [in](const KernelSet& k, Plane& out) {
         k.bezel(
             {in->light.row(3), in->light.row(4), in->light.row(5), {1, 0.9F, 0.8F}, in->glow()},
             in->copy_rgb(out), 0, in->count);
       }});
  all.push_back({"srgb", 1, [in](const KernelSet& k, Plane& out) {
                   k.srgb(Inputs::rgb(in->light), in->dither.data(), in->pixels.data(), in->count);
                   for (int byte = 0; byte < 4; ++byte) {
                     float* codes = out.row(byte);
                     for (const std::uint32_t pixel : in->pixels)
                       *codes++ = static_cast<float>(static_cast<int>(pixel >> (8 * byte) & 0xffU));
                   }
                 }});
}

}  // namespace

std::vector<KernelWorkload> kernel_workloads(int count, std::uint64_t seed) {
  const Shared inputs = std::make_shared<Inputs>(count, seed);
  std::vector<KernelWorkload> all;
  add_signal_kernels(all, inputs);
  add_tube_kernels(all, inputs);
  return all;
}

}  // namespace flyback
