// The scan's short cut in fixed point, against the same line in floats.
#include <doctest/doctest.h>

#include "io/monitor_file.h"
#include "pipeline/board/board.h"
#include "pipeline/monitor.h"

namespace flyback {
namespace {

// Greys, black and white at random, and a ramp.
class TrialLines final : public PictureSource {
 public:
  Picture picture(const Mode& mode) override {
    if (codes_.size() == mode.size()) return codes_.view(1);
    codes_ = PictureBuffer(mode.size());
    for (int y = 0; y < mode.size().height; ++y) {
      for (std::uint64_t seed = 0; std::uint8_t * row : codes_.rows(y)) {
        ++seed;
        for (int x = 0; x < mode.size().width; ++x) {
          const std::uint64_t grey = scramble(seed, x) % 256;
          row[x] = static_cast<std::uint8_t>(x < 200 ? grey : x < 380 ? grey / 128 * 255 : x - 380);
        }
      }
    }
    return codes_.view(1);
  }

 private:
  PictureBuffer codes_;
};

// In the card's codes at the usual gain, by the guns' law.
double worst_miss_in_codes(const Settings& settings, double clock_mhz) {
  const Mode mode = parse_mode(std::to_string(clock_mhz) + " 640 700 900 1400 16 266 268 525");
  TrialLines source;
  Monitor monitor(settings, mode, source, {});
  const CapturedField field = monitor.capture_next_field();
  const LinePlan& line = field.plan.lines[mode.v.first_active() + 8];
  const VideoDesign design(settings, mode, settings.signal, mode.pixel_ns(), Delay::kTakenOut);
  VideoChain in_floats(monitor.kernels(), design, scan_pixels(mode), 0);
  VideoChain scanned(monitor.kernels(), design, scan_pixels(mode), 0);
  LineSampler input(monitor.kernels(), mode, settings.signal, mode.pixel_ns(), scan_pixels(mode),
                    0);
  input.begin(line.link, field.picture, line.flyback.end_ns);
  const Triple sums_ua = in_floats.run(line, input, nullptr);
  REQUIRE(sums_ua[0] > settings.gun.white_ua);
  scanned.scan(line, input, nullptr, {});
  double worst = 0;
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < scan_pixels(mode); ++i) {
      const auto code = [&](const VideoChain& chain) {
        return 255 * std::pow(chain.beam_ua(c)[i] / settings.gun.white_ua, 1 / settings.gun.gamma);
      };
      worst = std::max(worst, std::abs(code(scanned) - code(in_floats)));
    }
  }
  return worst;
}

TEST_CASE("a line in fixed point is within a fifth of a code of one in floats") {
  if (!kernels::Target::best().has_vectors()) return;
  Settings settings = load_monitor("ideal");
  for (const PreampChip chip : {PreampChip::kTda4886, PreampChip::kTda4887, PreampChip::kTda9206}) {
    for (const double clock_mhz : {25.175, 65.0, 148.5, 229.5}) {
      // The usual swing, one too wide for a single table, and one past what 16 bits hold.
      for (const double amplitude_v : {0.7, 1.0, 2.0}) {
        settings.preamp.chip = chip;
        settings.signal.amplitude_v = amplitude_v;
        INFO("chip ", static_cast<int>(chip), " at ", clock_mhz, " MHz and ", amplitude_v, " V");
        const double miss = worst_miss_in_codes(settings, clock_mhz);
        CHECK(miss < 0.2);
        CHECK((miss > 0) == (amplitude_v < 2));
      }
    }
  }
}

TEST_CASE("a line's currents do not depend on the line that was scanned before it") {
  const Settings settings = load_monitor("ideal");
  const Mode mode = parse_mode("640x480@60");
  TrialLines source;
  Monitor monitor(settings, mode, source, {});
  const CapturedField field = monitor.capture_next_field();
  const VideoDesign design(settings, mode, settings.signal, mode.pixel_ns(), Delay::kTakenOut);
  const int samples = scan_pixels(mode);
  LineSampler input(monitor.kernels(), mode, settings.signal, mode.pixel_ns(), samples, 0);
  const auto currents = [&](VideoChain& chain, const LinePlan& line) {
    input.begin(line.link, field.picture, line.flyback.end_ns);
    const Triple sums_ua = chain.scan(line, input, nullptr, {});
    return std::pair(sums_ua, std::vector(chain.beam_ua(2), chain.beam_ua(2) + samples));
  };

  const LinePlan& usual = field.plan.lines[mode.v.first_active() + 8];
  std::vector<LinePlan> others(6, usual);
  others[1].link.picture_row = LinkLine::kBlankLine;
  others[2].preamp[2].contrast /= 2;
  others[3].emission = 0.5;
  others[4].cathode_zero_v[2] += 0.1;
  others[5].held = {kernels::kFastBlank, kernels::kFastBlank};
  VideoChain used(monitor.kernels(), design, samples, 0);
  for (const LinePlan& other : others) {
    for (const LinePlan* line : {&usual, &other}) {
      VideoChain fresh(monitor.kernels(), design, samples, 0);
      CHECK(currents(used, *line) == currents(fresh, *line));
    }
  }
}

}  // namespace
}  // namespace flyback
