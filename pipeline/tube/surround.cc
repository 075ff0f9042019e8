#include "pipeline/tube/surround.h"

#include <algorithm>

namespace flyback {
namespace {

constexpr int kBlock = kernels::Columns::kChunk;
// Beige plastic in a dim room. These, and the shares of light in Moulding::at(), are tuning
// choices.
constexpr Rgb<float> kTint = {1.0F, 0.93F, 0.80F};
constexpr double kRoomLight = 0.02;
constexpr double kGapMm = 0.5;
constexpr double kBevelShare = 0.7;  // Of the bezel's width.
constexpr double kLipMm = 0.6;       // Half the width of the highlight where the bevel ends.
constexpr double kBevelSheen = 0.16;
constexpr double kFrontSheen = 0.01;

struct Clearance {
  double outside_mm = 0;  // Negative inside.
  double downward = 0;    // The y of the outward normal.
};

Clearance from_rounded_box(Point at, Point size, double radius) {
  const double x = std::abs(at.x) - size.x / 2 + radius;
  const double y = std::abs(at.y) - size.y / 2 + radius;
  if (x <= 0 || y <= 0) return {std::max(x, y) - radius, y > x ? std::copysign(1.0, at.y) : 0};
  const double length = std::sqrt(square(x) + square(y));
  return {length - radius, std::copysign(y / length, at.y)};
}

// From 0 to 1 as `at` passes `edge`, over `width`.
double ramp(double at, double edge, double width) {
  return std::clamp(0.5 + (at - edge) / width, 0.0, 1.0);
}

void widen_to(int column, kernels::ColumnRange& range) {
  range = {std::min(range.begin, column / kBlock * kBlock),
           std::max(range.end, round_up(column + 1, kBlock))};
}

struct Look {
  double face = 1;
  double shade = 0;
  double sheen = 0;
};

class Moulding {
 public:
  Moulding(const TubeSettings& tube, const Outline& outline, const Viewport& viewport)
      : tube_(tube), outline_(outline), viewport_(viewport), curvature_(tube) {}

  // Outward from the glass: a dark gap, a bevel that faces the picture, and the flat front.
  [[nodiscard]] Look at(int column, int row) const {
    const double pixel_mm = viewport_.mm_per_pixel;
    const Point seen = {viewport_.x_mm(column), viewport_.y_mm(row)};
    const Clearance glass =
        from_rounded_box(curvature_.on_face(seen), outline_.face_mm, tube_.corner_mm);
    const double face = 1 - ramp(glass.outside_mm - 1e-3 * pixel_mm, 0, pixel_mm);
    if (face == 1 || !tube_.bezel) return {face};

    const double cabinet =
        1 - ramp(from_rounded_box(seen, outline_.monitor_mm, tube_.bezel_mm / 2).outside_mm, 0,
                 pixel_mm);
    const double plastic =
        cabinet * (1 - face) * ramp(glass.outside_mm, kGapMm, std::max(pixel_mm, 0.7));
    const double bevel_mm = kBevelShare * tube_.bezel_mm;
    const double front = ramp(glass.outside_mm, bevel_mm, std::max(pixel_mm, 0.5));
    // The room's light comes from above, so the lower bevel catches it and the upper is in shadow.
    const double bevel = (0.55 + 0.4 * glass.downward) *
                         (0.5 + 0.5 * ramp(glass.outside_mm, bevel_mm / 2, bevel_mm + pixel_mm));
    const double lip = 0.5 * std::max(0.0, 1 - std::abs(glass.outside_mm - bevel_mm) / kLipMm) *
                       (1 + 0.6 * glass.downward);
    const double flat = 1 - 0.3 * seen.y / outline_.monitor_mm.y;
    return {face, plastic * kRoomLight * (std::lerp(bevel, flat, front) + lip),
            plastic * std::lerp(kBevelSheen, kFrontSheen, front)};
  }

  // The face is convex, so a block is all glass if both of its ends are.
  [[nodiscard]] bool is_glass(int first_column, int row) const {
    return at(first_column, row).face == 1 &&
           at(std::min(first_column + kBlock, viewport_.size.width) - 1, row).face == 1;
  }

 private:
  const TubeSettings& tube_;
  const Outline& outline_;
  const Viewport& viewport_;
  Curvature curvature_;
};

}  // namespace

Outline::Outline(const TubeSettings& tube, Point picture_mm) {
  const Point picture = tube.face_follows_mode ? picture_mm : Point{tube.width_mm, tube.height_mm};
  face_mm = {picture.x + 2 * tube.border_mm, picture.y + 2 * tube.border_mm};
  // The cabinet has the picture's shape, so a 4:3 tube fills a 4:3 output.
  const Curvature curvature(tube);
  const double height = 2 * (curvature.seen_y(face_mm.y / 2) + tube.bezel_mm);
  monitor_mm = {std::max(height * picture.x / picture.y,
                         2 * (curvature.seen_x(face_mm.x / 2) + tube.bezel_mm)),
                height};
}

Surround::Surround(const TubeSettings& tube, const Outline& outline, const Viewport& viewport) {
  const int width = round_up(viewport.size.width, kBlock);
  const Moulding moulding(tube, outline, viewport);
  std::size_t stored = 0;
  kernels::ColumnRange lit = {width, 0};
  for (int row = 0; row < viewport.size.height; ++row) {
    int left = 0;
    int right = width;
    while (left < right && !moulding.is_glass(left, row)) left += kBlock;
    while (left < right && !moulding.is_glass(right - kBlock, row)) right -= kBlock;
    if (left < right) widen_to(left, lit);
    if (left < right) widen_to(right - 1, lit);
    rows_.push_back(
        {left, right, stored,
         left < right ? kernels::ColumnRange{left, right} : kernels::ColumnRange{width, 0}});
    stored += left + width - right;
  }
  pixels_.reserve(stored);
  for (int row = 0; row < viewport.size.height; ++row) {
    for (const auto& [begin, end] :
         {std::pair(0, rows_[row].glass_begin), std::pair(rows_[row].glass_end, width)}) {
      for (int column = begin; column < end; ++column) {
        using Pixel = kernels::BezelPixel;
        const Look look = moulding.at(column, row);
        pixels_.push_back(Pixel::kFace.packed(as_float(look.face)) |
                          Pixel::kShade.packed(as_float(look.shade)) |
                          Pixel::kSheen.packed(as_float(look.sheen)));
        if (pixels_.back() != 0) widen_to(column, lit);
        if (look.face > 0) widen_to(column, rows_[row].face);
      }
    }
  }
  lit.end = std::min(lit.end, viewport.size.width);
  lit.begin = std::min(lit.begin, lit.end);
  add_strips(0, lit.begin, true);
  add_strips(lit.begin, lit.end, false);
  add_strips(lit.end, viewport.size.width, true);
}

void Surround::add_strips(int begin, int end, bool is_dark) {
  for (int left = (end - begin + kernels::kStripWidth - 1) / kernels::kStripWidth; left > 0;
       --left) {
    const int count = std::min(round_up((end - begin + left - 1) / left, kBlock), end - begin);
    strips_.push_back({begin, count, is_dark});
    begin += count;
  }
}

kernels::ColumnRange Surround::face_in(int row, int first_column) const {
  const auto [begin, end] = rows_[row].face;
  return {std::clamp(begin - first_column, 0, kernels::kStripWidth),
          std::clamp(end - first_column, 0, kernels::kStripWidth)};
}

kernels::BezelRow Surround::row(int row, int first_column, float exposure) const {
  const Row& ends = rows_[row];
  const auto next_row = static_cast<std::ptrdiff_t>(
      rows_[std::min<std::size_t>(row + 1, rows_.size() - 1)].stored_at - ends.stored_at);
  const std::int32_t* stored = pixels_.data() + ends.stored_at;
  return {std::clamp(ends.glass_begin - first_column, 0, kernels::kStripWidth),
          std::clamp(ends.glass_end - first_column, 0, kernels::kStripWidth),
          stored + std::min(first_column, ends.glass_begin),
          stored + ends.glass_begin + std::max(first_column - ends.glass_end, 0),
          {exposure * kTint[0], exposure * kTint[1], exposure * kTint[2]},
          next_row};
}

}  // namespace flyback
