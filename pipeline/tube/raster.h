// One field of light, line by line, and where each line lies on the face. Distances on the face are
// millimetres from its centre, with y downward.
#pragma once

#include <algorithm>
#include <vector>

#include "pipeline/base/plane.h"

namespace flyback {

enum Side : std::uint8_t { kLeftSide, kRightSide };

struct LinePlacement {
  bool lit = false;  // False during the vertical retrace.
  double y_mm = 0;
  double left_mm = 0;  // Of the first sample's left edge.
  double mm_per_sample = 1;
  Rgb<float> gain = {1, 1, 1};
  float defocus_centre_mm = 0;
  std::array<float, 2> defocus_side_mm{};
  // Over the whole line, from `y_mm`. Only a line of the vertical retrace has any.
  double rise_mm = 0;
};

struct Raster {
  // The most samples that one output pixel can gather; the planes' margins are that wide.
  static constexpr int kWidestBlur = 44;

  // Starts dark.
  void resize(int sample_count, int line_count) {
    for (Plane& plane : light)
      plane = Plane(sample_count, line_count, kWidestBlur + 4 + kernels::kMaxLanes);
    most_light.assign(static_cast<std::size_t>(line_count), 0);
  }
  [[nodiscard]] int samples() const { return light[0].width(); }
  [[nodiscard]] Rgb<float*> rows(int line) {
    return {light[0].row(line), light[1].row(line), light[2].row(line)};
  }

  [[nodiscard]] bool is_lopsided() const {
    return std::any_of(lines.begin(), lines.end(), [](const LinePlacement& line) {
      return line.defocus_side_mm[kLeftSide] != line.defocus_side_mm[kRightSide];
    });
  }

  Rgb<Plane> light;               // Linear sRGB.
  std::vector<float> most_light;  // In each line.
  std::vector<LinePlacement> lines;
  Point picture_mm;  // At factory settings, like the next.
  double line_pitch_mm = 1;
  // The shift between alternate fields, which the eye averages.
  Point moire_mm;
  // The degaussing field, which makes the beams land on the wrong phosphors.
  double impurity = 0;
  double impurity_phase = 0;
};

}  // namespace flyback
