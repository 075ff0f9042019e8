// A monitor's scan lines as an output has them: whether they show, and if not, why.
#pragma once

#include "pipeline/front/framing_options.h"

namespace flyback {

bool asks_for_deep_lines(const Settings& monitor);

class ScanLines {
 public:
  // `sent` is the source's mode, which may have a line doubler behind it.
  ScanLines(const Settings& monitor, const Mode& sent, Size output, const View& view);

  [[nodiscard]] double rows_per_line() const { return picture_rows_ / in_a_field_; }
  [[nodiscard]] bool can_show() const;
  // A round number, so that a window that is being resized seldom needs another mode.
  [[nodiscard]] int count_that_shows() const;
  // One line, if these options and the monitor's look ask for lines that they do not get.
  [[nodiscard]] std::optional<std::string> shortfall(const FramingOptions& options) const;

 private:
  [[nodiscard]] std::string why_they_cannot_show(const FramingOptions& options) const;

  int rows_of_source_;
  int in_a_field_ = 0;
  int in_a_frame_ = 0;
  double picture_rows_ = 0;
  Size output_;
  bool asks_for_deep_;
  bool has_spot_;
  bool has_decoder_;
  bool is_doubled_ = false;
};

}  // namespace flyback
