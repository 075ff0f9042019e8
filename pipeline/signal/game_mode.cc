#include "pipeline/signal/game_mode.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr int kMostGameRows = 300;
constexpr int kWidestTallGame = 720;
constexpr double kLongestGameShape = 4;

constexpr double kTelevisionLineKhz = 15.734;
constexpr double kVgaLineKhz = 31.469;
// Of a line, as in the 15 kHz modes of modes.txt.
constexpr double kFrontPorchShare = 0.025;
constexpr double kHsyncShare = 0.075;
constexpr double kBackPorchShare = 0.1;
constexpr int kVsyncLines = 3;
// The TDA4856 blanks for 260 us from V-sync, and the retrace takes as long.
constexpr double kRetraceNs = 400e3;

// Tuning choices. The menu needs the width. A handheld's 144 rows are 55% of a television's field.
constexpr int kLeastPixels = 256;
constexpr double kLeastActiveShare = 0.54;
constexpr double kMostActiveShare = 0.93;

bool is_among(int value, std::initializer_list<int> values) {
  return std::find(values.begin(), values.end(), value) != values.end();
}

bool is_tall(Size size) { return is_among(size.height, {448, 480}); }

int pixels_per_column_for(Size size) { return (kLeastPixels + size.width - 1) / size.width; }

Timing line_timing(int active) {
  const double total = active / (1 - kFrontPorchShare - kHsyncShare - kBackPorchShare);
  return {active, round_to_int(kFrontPorchShare * total), round_to_int(kHsyncShare * total),
          round_to_int(kBackPorchShare * total)};
}

// A standard's rate if the monitor has it, and otherwise just above the monitor's lowest.
double slowest_line_khz(const DeflectionSettings& monitor, int visible_lines, double field_hz) {
  if (visible_lines <= kMostGameRows && accepts(monitor, kTelevisionLineKhz, field_hz))
    return kTelevisionLineKhz;
  return accepts(monitor, kVgaLineKhz, field_hz) ? kVgaLineKhz : 1.02 * monitor.h_min_khz;
}

Mode timing_for(const DeflectionSettings& monitor, Size size, int lines_per_row, double field_hz,
                Scan scan) {
  Mode mode = {.name = "",
               .h = {},
               .v = {},
               .scan = scan,
               .lines_per_row = lines_per_row,
               .pixels_per_column = pixels_per_column_for(size)};
  mode.h = line_timing(size.width * mode.pixels_per_column);
  mode.v.active = size.height * lines_per_row;
  const int visible = mode.visible_lines();
  const int total =
      std::max(ceil_to_int(visible / kMostActiveShare),
               floor_to_int(1e3 * slowest_line_khz(monitor, visible, field_hz) / field_hz));
  const int retrace = ceil_to_int(kRetraceNs * 1e-9 * field_hz * total);
  mode.v.front = std::max((total - visible - retrace) / 2, 0);
  mode.v.sync = kVsyncLines;
  mode.v.back = total - visible - mode.v.front - mode.v.sync;
  mode.pixel_clock_mhz = 1e-6 * field_hz * mode.field_lines() * mode.line_pixels();
  return mode;
}

bool fills_its_field(const Mode& mode) {
  return mode.interlaced() ||
         mode.visible_lines() >= kLeastActiveShare * (mode.visible_lines() + mode.v.blank());
}

bool may_interlace(Size size) { return size.height > kMostGameRows && size.height % 2 == 0; }

}  // namespace

bool is_console_size(Size size) {
  if (size.height == 448) return is_among(size.width, {256, 320, 512, 640});
  return is_among(size.width, {256, 280, 288, 304, 320, 352, 368, 384, 512, 640}) &&
         is_among(size.height, {192, 200, 224, 232, 239, 240, 256, 264});
}

bool is_game_size(Size size) {
  if (is_tall(size)) return size.width <= kWidestTallGame && size.aspect() >= 1 / kLongestGameShape;
  return size.height <= kMostGameRows && size.aspect() <= kLongestGameShape &&
         size.aspect() >= 1 / kLongestGameShape;
}

std::optional<Mode> game_mode(const DeflectionSettings& monitor, Size size) {
  for (const double field_hz : {60.0, 50.0, 70.0, monitor.v_min_hz, monitor.v_max_hz}) {
    for (const Scan scan : {Scan::kProgressive, Scan::kInterlaced}) {
      if (scan == Scan::kInterlaced && !may_interlace(size)) continue;
      Mode mode = timing_for(monitor, size, 1, field_hz, scan);
      while (!fills_its_field(mode))
        mode = timing_for(monitor, size, mode.lines_per_row + 1, field_hz, scan);
      if (accepts(monitor, mode)) return named(mode);
    }
  }
  return std::nullopt;
}

std::optional<Mode> mode_with_lines(const DeflectionSettings& monitor, Size size,
                                    int lines_per_row) {
  for (const Scan scan : {Scan::kProgressive, Scan::kInterlaced}) {
    if (scan == Scan::kInterlaced && (!may_interlace(size) || lines_per_row > 1)) continue;
    for (const double field_hz : {60.0, 120.0, 50.0, 100.0, monitor.v_max_hz, monitor.v_min_hz}) {
      const Mode mode = timing_for(monitor, size, lines_per_row, field_hz, scan);
      if (fills_its_field(mode) && accepts(monitor, mode)) return named(mode);
    }
  }
  return std::nullopt;
}

std::optional<Mode> with_sync_of(const Mode& base, Size size) {
  const int total = base.visible_lines() + base.v.blank();
  const int earliest = std::min(std::max(ceil_to_int(kRetraceNs / base.line_ns()), base.v.sync),
                                base.v.first_active());
  const int most_lines = total - earliest;

  Mode mode = base;
  mode.scan = size.height > most_lines ? Scan::kInterlaced : Scan::kProgressive;
  mode.lines_per_row = std::max(
      std::min(round_to_int(1.0 * base.visible_lines() / size.height), most_lines / size.height),
      1);
  mode.v.active = size.height * mode.lines_per_row;
  if (mode.interlaced() && (!is_tall(size) || mode.visible_lines() > most_lines))
    return std::nullopt;
  const int first =
      std::clamp(base.v.first_active() + (base.visible_lines() - mode.visible_lines()) / 2,
                 earliest, total - mode.visible_lines());
  mode.v.back = first - mode.v.sync;
  mode.v.front = total - first - mode.visible_lines();

  mode.pixels_per_column = pixels_per_column_for(size);
  mode.h.active = size.width * mode.pixels_per_column;
  const auto scaled = [&](int pixels) {
    return round_to_int(1.0 * pixels * mode.h.active / base.h.active);
  };
  mode.h.front = scaled(base.h.front);
  mode.h.sync = std::max(scaled(base.h.sync), 1);
  mode.h.back = scaled(base.h.back);
  mode.pixel_clock_mhz = base.pixel_clock_mhz * mode.line_pixels() / base.line_pixels();
  return named(mode);
}

}  // namespace flyback
