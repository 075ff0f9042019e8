#include "pipeline/television_modes.h"

#include "pipeline/signal/game_mode.h"

namespace flyback {
namespace {

using television::Format;
using television::Standard;
using television::Window;

constexpr double kPalFieldHz = 50;
constexpr double kSameRate = 0.01;
constexpr int kBroadcastWidth = 720;
constexpr int kNtscRows = 480;

Mode doubled(Mode mode) {
  const int half_line = mode.interlaced() ? 1 : 0;
  mode.v = {2 * mode.visible_lines(), 2 * mode.v.front + half_line, 2 * mode.v.sync,
            2 * mode.v.back, mode.v.positive};
  mode.lines_per_row = mode.interlaced() ? 1 : 2;
  mode.scan = Scan::kProgressive;
  mode.pixel_clock_mhz *= 2;
  return mode;
}

}  // namespace

Standard standard_for(StandardChoice choice, double rate_hz) {
  const auto is_near = [&](double hz) { return std::abs(rate_hz / hz - 1) < kSameRate; };
  const bool is_pal = choice == StandardChoice::kAuto
                          ? is_near(kPalFieldHz) || is_near(kPalFieldHz / 2)
                          : choice == StandardChoice::kPal;
  return is_pal ? Standard::kPal : Standard::kNtsc;
}

Format format_for(Size size, Standard standard, Console console) {
  // Without a console, 480 rows are a film's, and keep their own lines only where they fill NTSC's.
  const bool is_film = size.height == kNtscRows && console == Console::kNone &&
                       (standard == Standard::kPal || size.width == kBroadcastWidth);
  const Format broadcast = television::broadcast_format(standard, console);
  return is_game_size(size) && !is_film && size != broadcast.size
             ? television::game_format(standard, console, size)
             : broadcast;
}

Format format_for(const Mode& mode, const LinkSettings& link) {
  return format_for(mode.size(), standard_for(link.standard, mode.field_hz()), link.console);
}

Mode sent_mode(const Format& format, std::optional<double> picture_aspect) {
  const Mode decoded = television::decoded_mode(format, Window::kPicture);
  const auto scaled = [&](int pixels) {
    return std::max(round_to_int(1.0 * pixels * format.size.width / decoded.h.active), 1);
  };
  Mode mode = decoded;
  mode.h = {format.size.width, scaled(decoded.h.front), scaled(decoded.h.sync),
            scaled(decoded.h.back)};
  mode.pixel_clock_mhz *= 1.0 * mode.line_pixels() / decoded.line_pixels();
  mode.picture_aspect = picture_aspect;
  return named(mode);
}

Mode as_sent(const Mode& mode, const LinkSettings& link) {
  return sent_mode(format_for(mode, link), mode.shape());
}

Window window_for(const Settings& settings) {
  return settings.link.console != Console::kNone && settings.tube.overscan > 0 ? Window::kStandard
                                                                               : Window::kPicture;
}

bool needs_doubler(const DeflectionSettings& monitor, const Mode& sent) {
  return !accepts(monitor, sent) && accepts(monitor, 2 * sent.line_khz(), sent.field_hz());
}

Mode scanned_mode(const Format& format, const Mode& sent, const Settings& settings) {
  const Window window = window_for(settings);
  Mode mode = television::decoded_mode(format, window);
  if (needs_doubler(settings.deflection, sent)) mode = doubled(mode);
  mode.name = sent.name;
  // Left empty, a doubled picture's many samples would be taken for a widescreen mode's pixels.
  const double face_aspect = settings.tube.width_mm / settings.tube.height_mm;
  mode.picture_aspect =
      window == Window::kPicture ? sent.picture_aspect.value_or(face_aspect) : face_aspect;
  return mode;
}

Mode mode_at_the_board(const Mode& mode, const Settings& settings) {
  if (!has_decoder(settings)) return mode;
  return scanned_mode(format_for(mode, settings.link), as_sent(mode, settings.link), settings);
}

}  // namespace flyback
