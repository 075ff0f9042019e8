#include "pipeline/front/scan_lines.h"

#include <fmt/format.h>

#include "pipeline/board/yoke.h"
#include "pipeline/television_modes.h"
#include "pipeline/tube/line_visibility.h"
#include "pipeline/tube/tube.h"

namespace flyback {
namespace {

// Tuning choices.
constexpr double kRowsForPlainLines = 2.4;
constexpr int kRoundLines = 20;

}  // namespace

bool asks_for_deep_lines(const Settings& monitor) {
  return monitor.look.scanlines > LookSettings().scanlines;
}

ScanLines::ScanLines(const Settings& monitor, const Mode& sent, Size output, const View& view)
    : rows_of_source_(sent.size().height),
      output_(output),
      asks_for_deep_(asks_for_deep_lines(monitor)),
      has_spot_(monitor.gun.spot_mm > 0 || asks_for_deep_),
      has_decoder_(has_decoder(monitor)) {
  const Mode scanned = mode_at_the_board(sent, monitor);
  in_a_field_ = scanned.visible_lines();
  in_a_frame_ = scanned.v.active;
  is_doubled_ = has_decoder_ && needs_doubler(monitor.deflection, sent);
  picture_rows_ = rows_of_picture(monitor, Yoke::picture_mm(monitor.tube, scanned), output, view);
}

bool ScanLines::can_show() const { return share_of_lines_shown(1 / rows_per_line()) == 1; }

int ScanLines::count_that_shows() const {
  return kRoundLines * floor_to_int(picture_rows_ / kRowsForPlainLines / kRoundLines);
}

std::optional<std::string> ScanLines::shortfall(const FramingOptions& options) const {
  if (options.lines && options.mode)
    return "--mode sets the number of scan lines, so --lines does nothing";
  if (options.lines && *options.lines != in_a_frame_ && *options.lines != in_a_field_) {
    const std::string_view limit = is_doubled_    ? "has a line doubler, and "
                                   : has_decoder_ ? "is on a television's signal, and "
                                                  : "";
    return fmt::format("this monitor {}cannot scan {} lines, so it scans {}", limit, *options.lines,
                       in_a_frame_);
  }
  if (options.lines && !has_spot_)
    return "this monitor shows no scan lines until look.scanlines is over 50";
  if ((options.lines || asks_for_deep_) && !can_show()) return why_they_cannot_show(options);
  return std::nullopt;
}

std::string ScanLines::why_they_cannot_show(const FramingOptions& options) const {
  const double larger = 1 / (kLinesFadeFrom * rows_per_line());
  const bool may_have_fewer = count_that_shows() >= kFewestLines && !options.mode && !has_decoder_;
  const int fewer = std::min(count_that_shows(), rows_of_source_);
  return fmt::format(
      "{} scan lines are too fine to show at {}x{}; they need a size of {}x{}{}", in_a_field_,
      output_.width, output_.height, 2 * ceil_to_int(larger * output_.width / 2),
      2 * ceil_to_int(larger * output_.height / 2),
      may_have_fewer ? fmt::format(", or use --lines {}", std::max(fewer, kFewestLines))
                     : std::string());
}

}  // namespace flyback
