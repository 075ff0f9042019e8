#include "pipeline/tube/phosphor_shapes.h"

#include <algorithm>

namespace flyback {
namespace {

// Shares of the pitch. Tuning choices, with which a dot is six times as bright as its mean, as
// photographs of tubes have it.
constexpr double kDotDiameter = 0.43;
constexpr double kStripeWidth = 0.23;
constexpr double kSlotHeight = 0.82;
// A Gaussian's sigma; and the whole width of a dot's smooth step, which has about the same.
constexpr double kEdgePixels = 0.7;
constexpr float kDotEdgePixels = 3.8F;

// How much of a row of bars, one of them centred on 0, is seen at a place.
double bars_cover(double at, double period, double width) {
  const double within = std::remainder(at, period);
  double cover = 0;
  for (const double from_centre : {within - period, within, within + period}) {
    const auto past = [&](double edge) {
      return std::erf((from_centre - edge) / (std::numbers::sqrt2 * kEdgePixels));
    };
    cover += (past(-width / 2) - past(width / 2)) / 2;
  }
  return cover;
}

// From 0 to 1 as `t` goes from -1 to 1, with no kink in its slope.
float smooth_step(float t) {
  const float held = std::max(std::min(t, 1.0F), -1.0F);
  const float t2 = held * held;
  return 0.5F + held * (15.0F / 16 + t2 * (-10.0F / 16 + t2 * (3.0F / 16)));
}

}  // namespace

double phosphor_concentration(MaskKind mask) {
  if (mask == MaskKind::kDot) return std::numbers::sqrt3 / 2 / (kPi * square(kDotDiameter / 2));
  return mask == MaskKind::kNone ? 1
                                 : 1 / (kStripeWidth * (mask == MaskKind::kSlot ? kSlotHeight : 1));
}

// Near the edge, r^2 - d^2 is 2 r times the distance from it, and needs no root.
double PhosphorShapes::dot_cover(double distance2) const {
  return smooth_step(as_float((square(dot_radius_) - distance2) / (dot_radius_ * kDotEdgePixels)));
}

PhosphorShapes::PhosphorShapes(MaskKind mask, const MaskLattice& lattice, int width)
    : mask_(mask), lattice_(lattice), columns_(width, 6) {
  const Point period = lattice.period;
  for (int c = 0; c < 3; ++c) {
    for (int x = 0; x < width; ++x) {
      const double at = lattice.origin.x + x - (c - 1) * period.x / 3;
      for (int half = 0; half < 2; ++half) {
        columns_.row(3 * half + c)[x] =
            as_float(mask == MaskKind::kDot
                         ? square(std::remainder(at - half * period.x / 2, period.x))
                         : bars_cover(at - half * period.x, 2 * period.x, kStripeWidth * period.x));
      }
    }
  }
  if (mask != MaskKind::kDot) {
    mean_cover_ = 1 / phosphor_concentration(mask);
    const double down =
        mask == MaskKind::kSlot ? bars_cover(0, period.y, kSlotHeight * period.y) : 1;
    peak_ = bars_cover(0, period.x, kStripeWidth * period.x) * down / mean_cover_;
    return;
  }
  // A ring's area is pi times its step in d^2.
  constexpr int kRings = 512;
  dot_radius_ = kDotDiameter * period.y / 2;
  const double step = dot_radius_ * (dot_radius_ + kDotEdgePixels) / kRings;
  double area = 0;
  for (int ring = 0; ring < kRings; ++ring) area += kPi * step * dot_cover((ring + 0.5) * step);
  mean_cover_ = 2 * area / (period.x * period.y);
  peak_ = dot_cover(0) / mean_cover_;
}

void PhosphorShapes::add_row(int row, int first_column, int columns, float weight,
                             Rgb<float*> pattern) const {
  const double period = lattice_.period.y;
  std::array<float, 2> of_row{};
  for (int half = 0; half < 2; ++half) {
    const double at = lattice_.origin.y + row - half * period / 2;
    of_row[half] =
        as_float(mask_ == MaskKind::kDot ? square(dot_radius_) - square(std::remainder(at, period))
                 : mask_ == MaskKind::kSlot ? bars_cover(at, period, kSlotHeight * period)
                                            : 1);
  }
  const float one = of_row[0];
  const float other = of_row[1];
  const float gain = weight / as_float(mean_cover_);
  for (int c = 0; c < 3; ++c) {
    const float* ones = columns_.row(c) + first_column;
    const float* others = columns_.row(3 + c) + first_column;
    float* out = pattern[c];
    if (mask_ != MaskKind::kDot) {
      for (int x = 0; x < columns; ++x)
        out[x] += gain * (one * ones[x] + other * others[x]) - weight;
      continue;
    }
    // No two dots of a colour overlap.
    const float per_edge = as_float(1 / (dot_radius_ * kDotEdgePixels));
    for (int x = 0; x < columns; ++x)
      out[x] += gain * smooth_step(per_edge * std::max(one - ones[x], other - others[x])) - weight;
  }
}

}  // namespace flyback
