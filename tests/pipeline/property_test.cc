// Laws that hold for any settings, tried on seeded random ones.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "io/monitor_file.h"
#include "pipeline/base/error.h"
#include "pipeline/board/board.h"
#include "pipeline/monitor.h"

namespace flyback {
namespace {

class Chance {
 public:
  explicit Chance(int seed) : engine_(static_cast<unsigned>(seed)) {}
  int below(int end) { return static_cast<int>(engine_() % static_cast<unsigned>(end)); }
  double between(double lowest, double highest) {
    return std::lerp(lowest, highest, below(1001) / 1000.0);
  }
  // Faults gather at the ends of ranges.
  double often_extreme(double lowest, double highest) {
    return below(2) == 0 ? between(lowest, highest) : below(2) == 0 ? lowest : highest;
  }

 private:
  std::mt19937 engine_;
};

class NoiseSource final : public PictureSource {
 public:
  explicit NoiseSource(int seed, int top_code = 255) : seed_(seed), top_code_(top_code) {}
  Picture picture(const Mode& mode) override {
    if (codes_.size() != mode.size()) {
      codes_ = PictureBuffer(mode.size());
      Chance chance(seed_);
      for (int y = 0; y < mode.size().height; ++y) {
        for (std::uint8_t* row : codes_.rows(y))
          std::generate_n(row, mode.size().width,
                          [&] { return static_cast<std::uint8_t>(chance.below(top_code_ + 1)); });
      }
      ++serial_;
    }
    return codes_.view(serial_);
  }

 private:
  int seed_;
  int top_code_;
  PictureBuffer codes_;
  std::uint64_t serial_ = 0;
};

// VGA's timing with few rows, for speed.
Mode small_mode() { return parse_mode("25.175 640 656 752 800 32 266 268 525"); }

Settings ideal_with_any_chip(Chance& chance) {
  Settings settings = load_monitor("ideal");
  settings.preamp.chip = static_cast<PreampChip>(chance.below(3));
  settings.controls.contrast = chance.between(10, 80);
  settings.controls.brightness = chance.between(50, 70);
  return settings;
}

// A visible line's worth of green at the preamplifier's output, from H-sync on.
std::vector<float> preamp_v(const Settings& settings, NoiseSource source, int line = 8) {
  const Mode mode = small_mode();
  Monitor monitor(settings, mode, source, {});
  const CapturedField field = monitor.capture_next_field();
  const VideoDesign design(settings, mode, settings.signal, mode.pixel_ns(), Delay::kAsItIs);
  VideoChain chain(monitor.kernels(), design, mode.line_pixels(), 0);
  const LinePlan& plan = field.plan.lines[mode.v.first_active() + line];
  LineSampler input(monitor.kernels(), mode, settings.signal, mode.pixel_ns(), mode.line_pixels(),
                    0);
  input.begin(plan.link, field.picture, 0);
  chain.run(plan, input, nullptr);
  return {chain.preamp_v(1), chain.preamp_v(1) + mode.line_pixels()};
}

std::vector<int> shown_codes(const Settings& settings, NoiseSource source) {
  Monitor monitor(settings, small_mode(), source, {});
  CanvasBuffer buffer({200, 150});
  monitor.expose(0);
  monitor.draw(buffer.view());
  std::vector<int> codes;
  for (const std::uint32_t pixel : std::span(buffer.view().pixels, 200 * 150)) {
    for (const unsigned shift : {0U, 8U, 16U})
      codes.push_back(static_cast<int>(pixel >> shift & 255U));
  }
  return codes;
}

double total_light(const std::vector<int>& codes) {
  double sum = 0;
  for (const int code : codes)
    sum += code <= 10 ? code / 255.0 / 12.92 : std::pow((code / 255.0 + 0.055) / 1.055, 2.4);
  return sum;
}

// The least and the most of b - a, over [first, end).
template <typename Number>
std::pair<double, double> range_of_change(const std::vector<Number>& a,
                                          const std::vector<Number>& b, std::size_t first = 0,
                                          std::size_t end = SIZE_MAX) {
  std::pair<double, double> range = {INFINITY, -INFINITY};
  for (std::size_t i = first; i < std::min(end, a.size()); ++i)
    range = {std::min<double>(range.first, b[i] - a[i]),
             std::max<double>(range.second, b[i] - a[i])};
  return range;
}

constexpr int kTrials = 8;
constexpr std::size_t kFirstPixel = 144;
constexpr std::size_t kEndPixel = 784;

TEST_CASE("more contrast never darkens") {
  for (int seed = 0; seed < kTrials; ++seed) {
    CAPTURE(seed);
    Chance chance(seed);
    Settings settings = ideal_with_any_chip(chance);
    const std::vector<int> before = shown_codes(settings, NoiseSource(seed));
    settings.controls.contrast += chance.between(3, 20);
    const auto [least, most] = range_of_change(before, shown_codes(settings, NoiseSource(seed)));
    CHECK(least >= 0);
    CHECK(most > 0);
  }
}

TEST_CASE("brightness moves the level and leaves the swing alone") {
  for (int seed = 0; seed < kTrials; ++seed) {
    CAPTURE(seed);
    Chance chance(seed);
    Settings settings = ideal_with_any_chip(chance);
    const std::vector<float> before = preamp_v(settings, NoiseSource(seed, 200));
    settings.controls.brightness += chance.between(5, 20);
    const auto [least, most] =
        range_of_change(before, preamp_v(settings, NoiseSource(seed, 200)), kFirstPixel, kEndPixel);
    CHECK(least > 0.03);
    CHECK(most - least < 0.002);
  }
}

TEST_CASE("the clamp removes any offset") {
  for (int seed = 0; seed < kTrials; ++seed) {
    CAPTURE(seed);
    Chance chance(seed);
    Settings settings = ideal_with_any_chip(chance);
    const std::vector<float> before = preamp_v(settings, NoiseSource(seed));
    settings.signal.offset_v = chance.often_extreme(-5, 5);
    const auto [least, most] = range_of_change(before, preamp_v(settings, NoiseSource(seed)));
    CHECK(std::max(-least, most) < 0.002);
  }
}

TEST_CASE("blanking ignores the picture") {
  for (int seed = 0; seed < kTrials; ++seed) {
    CAPTURE(seed);
    Chance chance(seed);
    Settings settings = ideal_with_any_chip(chance);
    // This moves the flyback, and its blanking, onto the end of the picture.
    settings.controls.hpos = 100;
    const std::vector<float> black = preamp_v(settings, NoiseSource(seed, 0));
    const std::vector<float> noise = preamp_v(settings, NoiseSource(seed));
    CHECK(range_of_change(black, noise, kEndPixel - 12, kEndPixel) == std::pair(0.0, 0.0));
    CHECK(range_of_change(black, noise, kFirstPixel, kEndPixel).second > 0.2);
  }
}

TEST_CASE("the beam conserves light") {
  for (int seed = 0; seed < kTrials; ++seed) {
    CAPTURE(seed);
    Chance chance(seed);
    Settings settings = ideal_with_any_chip(chance);
    settings.tube.border_mm = 20;
    settings.controls.brightness = 50;
    settings.controls.contrast = 70;
    const double sharp = total_light(shown_codes(settings, NoiseSource(seed)));
    settings.gun.spot_mm = chance.between(0.05, 2);
    settings.gun.spot_growth_mm = chance.between(0, 1);
    settings.gun.defocus_mm = chance.between(0, 1);
    settings.gun.convergence_y_mm = chance.between(-1, 1);
    CHECK(total_light(shown_codes(settings, NoiseSource(seed))) / sharp ==
          doctest::Approx(1).epsilon(0.005));
  }
}

// Every number that reaches the last kernel is checked on its way there.
kernels::KernelSet checking_kernels(kernels::Target target) {
  kernels::KernelSet set = {target};
  set.face = [](const kernels::FaceParams& params, const kernels::Columns& columns,
                const kernels::StripRgb& light, std::uint32_t* pixels) {
    for (const kernels::StripRgb* rows : {&light, params.glow.above, params.glow.below}) {
      for (const kernels::StripRow& row : *rows) {
        if (!std::all_of(row.begin(), row.begin() + columns.count,
                         [](float value) { return std::isfinite(value); }))
          throw Error("light that is not a number");
      }
    }
    static const kernels::FaceKernel kFace = kernels::face_kernel(kernels::Target::best());
    kFace(params, columns, light, pixels);
  };
  // In fixed point a NaN would turn into some number, so it is looked for where light is narrowed.
  set.fixed_sweep = [](const kernels::FixedSweepParams& params, const kernels::Columns& columns,
                       const Rgb<const float*>& samples, int channel,
                       kernels::SweptLineOf<kernels::Fixed>& line) {
    const auto is_finite = [](float value) { return std::isfinite(value); };
    const std::array numbers = {
        params.centre,  params.samples_per_mm.at(1), params.width,
        params.gain[0], params.inverse_width.at(1),  params.ripple_gain.at(1)};
    if (!std::all_of(numbers.begin(), numbers.end(), is_finite))
      throw Error("a sweep that is not a number");
    const auto sample_at = [&](float x) {
      return static_cast<int>(std::clamp(params.centre + x * params.samples_per_mm.at(x * x),
                                         params.lowest, params.highest));
    };
    for (const float* row : samples) {
      if (!std::all_of(row + sample_at(columns.x.front()), row + sample_at(columns.x.back()) + 1,
                       is_finite))
        throw Error("light that is not a number");
    }
    static const kernels::FixedSweepKernel kSweep =
        kernels::fixed_sweep_kernel(kernels::Target::best());
    kSweep(params, columns, samples, channel, line);
  };
  return set;
}

Settings any_settings(Chance& chance) {
  const std::vector<std::string> presets = preset_names();
  Settings settings = load_monitor(presets[chance.below(static_cast<int>(presets.size()))]);
  for (const Key& key : keys_of(settings)) {
    double* const* number = std::get_if<double*>(&key.member);
    if (number != nullptr && !key.name.starts_with("deflection.") && chance.below(6) == 0)
      **number = chance.often_extreme(key.lowest, key.highest);
  }
  settings.preamp.chip = static_cast<PreampChip>(chance.below(3));
  settings.tube.mask = static_cast<MaskKind>(chance.below(4));
  settings.deflection.unlock_blanking = chance.below(2) == 0;
  return settings;
}

Mode any_mode(Chance& chance) {
  const std::vector<Mode> modes = built_in_modes();
  const Mode& listed = modes[chance.below(static_cast<int>(modes.size()))];
  if (listed.size().width <= 800) return listed;
  const auto counts = [&chance] {
    std::array<int, 4> at = {2 * static_cast<int>(chance.often_extreme(8, 150))};
    for (int i = 1; i < 4; ++i)
      at[i] = at[i - 1] + static_cast<int>(chance.often_extreme(i == 2 ? 1 : 0, 200));
    return at;
  };
  const std::array<int, 4> h = counts();
  const std::array<int, 4> v = counts();
  const double clock_mhz = std::max(1e-6 * h[3] * v[3] * chance.often_extreme(25, 230), 1.0);
  try {
    return parse_mode(fmt::format("{} {} {} {} {} {} {} {} {} {}", clock_mhz, h[0], h[1], h[2],
                                  h[3], v[0], v[1], v[2], v[3],
                                  std::array{"", "interlace", "doublescan"}[chance.below(3)]));
  } catch (const Error&) {
    return modes.front();
  }
}

I2cTransfer any_transfer(Chance& chance) {
  I2cMessage message = {std::array<std::uint8_t, 4>{0x44, 0x46, 0x6e, 0x3a}[chance.below(4)],
                        false,
                        {static_cast<std::uint8_t>(chance.below(20))}};
  for (int i = chance.below(20); i >= 0; --i)
    message.bytes.push_back(static_cast<std::uint8_t>(chance.often_extreme(0, 255)));
  return {message};
}

// Under the sanitizers this also finds any access out of bounds.
TEST_CASE("no settings, mode, size or register values give light that is not a number") {
  const std::vector<kernels::Target> targets = kernels::Target::supported();
  const char* asked = std::getenv("FLYBACK_TRIALS");
  for (int seed = 0; seed < (asked == nullptr ? 100 : std::stoi(asked)); ++seed) {
    CAPTURE(seed);
    Chance chance(seed);
    NoiseSource source(seed);
    const Settings settings = any_settings(chance);
    MonitorOptions options;
    options.kernels = checking_kernels(targets[seed % targets.size()]);
    Monitor monitor(settings, any_mode(chance), source, std::move(options));
    for (int frame = 0; frame < 4; ++frame) {
      const Camera camera = chance.below(3) == 0
                                ? Camera{chance.often_extreme(-10, 10), 5, true, Encoding::kLinear}
                                : Camera{};
      CanvasBuffer buffer({static_cast<int>(chance.often_extreme(1, 500)),
                           static_cast<int>(chance.often_extreme(1, 150))},
                          camera.encoding);
      const Zoom zoom = {chance.below(2) == 0 ? 1 : chance.often_extreme(1, 100),
                         {chance.often_extreme(0, 1), chance.often_extreme(0, 1)}};
      monitor.set_view({zoom, static_cast<Stance>(chance.below(2)), std::nullopt, camera});
      monitor.expose(0.03 * frame);
      CHECK_NOTHROW(
          monitor.draw(buffer.view(), chance.below(4) == 0 ? std::optional(1e-3) : std::nullopt));
      monitor.perform(any_transfer(chance));
      if (chance.below(3) == 0) monitor.perform(static_cast<Button>(chance.below(9)));
      if (chance.below(6) == 0) monitor.perform(any_mode(chance));
    }
  }
}

}  // namespace
}  // namespace flyback
