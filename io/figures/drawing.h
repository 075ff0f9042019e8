// Lines and text on a picture, through Cairo.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pipeline/base/image.h"
#include "pipeline/base/numbers.h"

namespace flyback {

struct Ink {
  double red = 0;
  double green = 0;
  double blue = 0;
  double opacity = 1;
};

struct TextStyle {
  Ink ink{};
  double size = 13;
  double anchor = 0;  // 0 starts the text at its point, 0.5 centres it, 1 ends it there.
  bool bold = false;
  bool upright = false;  // Reading upward.
};

class Drawing {
 public:
  // A new picture, with a layout of `units` scaled to fit it.
  Drawing(Size size, Point units, Ink paper);
  // On a picture of the caller's, in its pixels.
  explicit Drawing(const Canvas& canvas);
  ~Drawing();
  Drawing(const Drawing&) = delete;
  Drawing& operator=(const Drawing&) = delete;

  void box(Point corner, Point size, Ink ink);
  void polygon(const std::vector<Point>& corners, Ink ink);
  void line(const std::vector<Point>& points, Ink ink, double weight);
  // `at` is at the height of the middle of a digit.
  void text(Point at, const std::string& text, const TextStyle& style);
  [[nodiscard]] double width_of(const std::string& text, const TextStyle& style) const;

  // The file's bytes.
  [[nodiscard]] std::string png() const;

 private:
  struct Context;
  std::unique_ptr<Context> context_;
};

}  // namespace flyback
