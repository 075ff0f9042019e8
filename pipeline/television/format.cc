#include "pipeline/television/format.h"

#include <algorithm>
#include <vector>

namespace flyback::television {
namespace {

constexpr int kBroadcastWidth = 720;
constexpr int kModeVsyncLines = 3;

// A console's clocks all come from the crystal that makes its subcarrier, so they are given here
// in samples. They are from nesdev, psx-spx and emulators' notes.
struct Clocks {
  double line_samples = 0;
  int lines = 0;
  std::vector<double> pixel_samples{};  // The slowest clock first.
  double odd_field_short_by = 0;
  // Where column 0 begins in a cycle of the subcarrier, on machines that draw colours with that.
  std::optional<double> first_column_phase{};
};

std::vector<double> divided(double master_tick_samples, std::vector<double> divisors) {
  for (double& divisor : divisors) divisor *= master_tick_samples;
  return divisors;
}

Clocks clocks_of(Standard standard, Console console) {
  const bool pal = standard == Standard::kPal;
  const double nintendo_tick = pal ? 4.0 / 4.8 : 4.0 / 6;  // 1364 to a line.
  const double master_tick = pal ? 4.0 / 12 : 4.0 / 15;    // 53.203 or 53.693 MHz.
  switch (console) {
    case Console::kNes:
    case Console::kSnes:
      return {1364 * nintendo_tick, pal ? 312 : 262, divided(nintendo_tick, {4, 2}),
              pal ? 0 : 4 * nintendo_tick};
    case Console::kMegadrive:
      return {3420 * master_tick, pal ? 313 : 262, divided(master_tick, {10, 8})};
    case Console::kPlaystation:
      return {pal ? 1135.0 : 910.0, pal ? 314 : 263, divided(master_tick, {10, 8, 7, 5, 4})};
    case Console::kApple2:  // Even columns are purple, at 45 degrees.
      return {912, 262, {2, 1}, 0, -0.5};
    case Console::kCga:  // A tuning choice: the first half of each four columns is orange.
      return {912, 262, {2, 1}, 0, -1.5};
    case Console::kNone:
      break;
  }
  const StandardFigures& figures = figures_of(standard);
  return {4 * figures.cycles_per_line, figures.frame_lines / 2};
}

Standard standard_on(Console console, Standard asked) {
  return console == Console::kApple2 || console == Console::kCga ? Standard::kNtsc : asked;
}

double active_start(const Format& format) {
  return format.figures().samples_in(format.figures().picture_start_us);
}

double active_samples(const Format& format) {
  return format.line_samples - format.figures().samples_in(format.figures().front_porch_us) -
         active_start(format);
}

// PAL's last line is half a one. A progressive picture begins a line sooner, and loses nothing.
int first_active_line(const Format& format) {
  const bool sooner = format.standard == Standard::kPal && !format.interlaced();
  return format.figures().first_picture_line - (sooner ? 1 : 0);
}

// The slowest of the console's clocks at which the picture fits, or else one that fills the line.
double pixel_samples_for(const Format& format, const Clocks& clocks) {
  const double filling = active_samples(format) / format.size.width;
  for (const double clock : clocks.pixel_samples) {
    if (clock <= filling) return clock;
  }
  // A handheld's picture would be stretched, so it gets square pixels.
  constexpr int kLeastConsoleRows = 192;
  if (format.size.height >= kLeastConsoleRows) return filling;
  return std::min(filling, active_samples(format) * 3 / 4 / format.figures().picture_lines);
}

std::int64_t half_rounded_down(std::int64_t number) { return number >> 1; }

}  // namespace

std::int64_t Format::lines_before(std::int64_t field) const {
  const int before_vsync = standard == Standard::kNtsc ? 3 : 0;
  return before_vsync + half_rounded_down(field * field_half_lines + 1);
}

FieldTiming Format::field(std::int64_t number) const {
  const double start = static_cast<double>(lines_before(number)) * line_samples -
                       static_cast<double>(half_rounded_down(number)) * odd_field_short_by;
  const double earliest = start + FieldTiming::kFirstLine * line_samples - 16;
  const std::int64_t first_sample = 4 * static_cast<std::int64_t>(std::floor(earliest / 4));
  return {.standard = standard,
          .number = number,
          .lines = static_cast<int>(lines_before(number + 1) - lines_before(number)),
          .line_samples = line_samples,
          .line_0 = start - static_cast<double>(first_sample),
          .first_sample = first_sample};
}

Format broadcast_format(Standard standard, Console console) {
  Format format;
  format.standard = standard_on(console, standard);
  format.line_samples = clocks_of(format.standard, console).line_samples;
  format.field_half_lines = format.figures().frame_lines;
  format.size = {kBroadcastWidth, 2 * format.figures().picture_lines};
  format.picture_start = active_start(format);
  format.pixel_samples = active_samples(format) / kBroadcastWidth;
  format.first_picture_line = first_active_line(format);
  return format;
}

Format game_format(Standard standard, Console console, Size size) {
  Format format = broadcast_format(standard, console);
  const int most_lines = format.figures().picture_lines;
  const bool is_tall =
      size.height > 3 * most_lines / 2 && size.height <= 2 * most_lines && size.height % 2 == 0;
  if (size.width > active_samples(format) || (size.height > most_lines && !is_tall)) return format;

  const Clocks clocks = clocks_of(format.standard, console);
  if (!is_tall) {
    format.scan = Scan::kProgressive;
    format.field_half_lines = 2 * clocks.lines;
    format.odd_field_short_by = clocks.odd_field_short_by;
  }
  format.size = size;
  format.is_game = true;
  format.pixel_samples = pixel_samples_for(format, clocks);
  format.picture_start += (active_samples(format) - size.width * format.pixel_samples) / 2;
  if (const auto phase = clocks.first_column_phase)
    format.picture_start = *phase + 4 * std::round((format.picture_start - *phase) / 4);
  format.first_picture_line = first_active_line(format) + (most_lines - format.picture_lines()) / 2;
  return format;
}

Area area_of(const Format& format, Window window) {
  const auto centred = [](double start, double samples, int first_line, int lines) {
    const int width = round_to_even(samples);
    return Area{start + (samples - width) / 2, width, first_line, lines};
  };
  if (window == Window::kStandard) {
    return centred(active_start(format), active_samples(format), first_active_line(format),
                   format.figures().picture_lines);
  }
  return centred(format.picture_start, format.size.width * format.pixel_samples,
                 format.first_picture_line, format.picture_lines());
}

Mode decoded_mode(const Format& format, Window window) {
  const StandardFigures& figures = format.figures();
  const Area area = area_of(format, window);
  const int line_pixels = round_to_int(format.line_samples);
  const int sync = round_to_int(figures.samples_in(figures.sync_us));
  const int first = round_to_int(area.start);
  Mode mode;
  mode.pixel_clock_mhz = 1e-6 * figures.sample_hz() * line_pixels / format.line_samples;
  mode.h = {area.width, line_pixels - first - area.width, sync, first - sync};
  mode.v = {area.lines * (format.interlaced() ? 2 : 1),
            format.field_half_lines / 2 - area.first_line - area.lines, kModeVsyncLines,
            area.first_line - kModeVsyncLines};
  mode.scan = format.scan;
  return named(mode);
}

}  // namespace flyback::television
