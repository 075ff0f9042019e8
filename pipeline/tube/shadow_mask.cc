#include "pipeline/tube/shadow_mask.h"

#include <algorithm>

namespace flyback {
namespace {

// Tuning choices. A harmonic fades in between these two periods, clear of the sampling limit of 2.
constexpr double kUnresolvedPixels = 2.1;
constexpr double kResolvedPixels = 2.8;
constexpr double kSlotRowsPerTriad = 0.6;  // From one row of bridges to the next, when snapped.
constexpr double kBridge = 0.55;           // The depth of the bridges' fundamental.

// The mask's periods in output pixels, and where pixel 0 lies in it.
struct Lattice {
  Point period;
  Point origin;
  bool snapped = false;

  // What is left of a harmonic with this period. A snapped one is sampled in step, so it is whole.
  [[nodiscard]] double kept(double pixels, double shortest_snapped) const {
    if (snapped) return pixels >= shortest_snapped ? 1 : 0;
    return std::clamp(along(pixels, {kUnresolvedPixels, 0}, {kResolvedPixels, 1}), 0.0, 1.0) *
           std::sin(kPi / pixels) / (kPi / pixels);
  }
};

Lattice lattice_of(const TubeSettings& tube, const Viewport& viewport, Distance distance) {
  const double pitch = tube.mask_pitch_mm / viewport.mm_per_pixel;
  // Dots of a colour are a pitch apart down a column, and sqrt(3) pitches along a row.
  const Point period = {tube.mask == MaskKind::kDot ? std::numbers::sqrt3 * pitch : pitch, pitch};
  if (tube.mask_scale == MaskScale::kTrue ||
      (distance == Distance::kCloseUp && std::min(period.x, period.y) >= kResolvedPixels)) {
    return {period,
            {viewport.x_mm(0) / viewport.mm_per_pixel, viewport.y_mm(0) / viewport.mm_per_pixel}};
  }
  const double across = std::max(std::round(period.x), 3.0);
  const double down = tube.mask == MaskKind::kSlot ? 2 * std::round(across * kSlotRowsPerTriad)
                                                   : std::max(std::round(period.y), 2.0);
  return {{across, down}, {}, true};
}

}  // namespace

ShadowMask::ShadowMask(const kernels::KernelSet& kernels, const TubeSettings& tube,
                       const Viewport& viewport, Distance distance)
    : kernels_(kernels) {
  if (tube.mask == MaskKind::kNone) return;
  const Lattice lattice = lattice_of(tube, viewport, distance);
  const double depth = lattice.snapped ? tube.mask_depth : 1;
  const double second_harmonic = 2.0 / 3 * lattice.kept(lattice.period.x / 2, 2.5);
  // Alone, the fundamental may only reach down to no light.
  const double fundamental = (1 + second_harmonic / 2) * lattice.kept(lattice.period.x, 3);
  const double down = lattice.kept(lattice.period.y, 2);

  const int width = round_up(viewport.size.width, kernels::kMaxLanes);
  columns_ = Plane(width, 6);
  for (int c = 0; c < 3; ++c) {
    for (int x = 0; x < width; ++x) {
      // Green is in the middle of its triad; when snapped, on a pixel.
      const double triads =
          (lattice.origin.x + x - (lattice.snapped ? std::floor(lattice.period.x / 2) : 0)) /
          lattice.period.x;
      const double a = 2 * kPi * (triads - (c - 1) / 3.0);
      const double stripe = fundamental * std::cos(a) + second_harmonic * std::cos(2 * a);
      double first = stripe;
      double second = 0;
      if (tube.mask == MaskKind::kDot) {
        first = fundamental * std::cos(a);
        second = second_harmonic * std::cos(2 * a);
      } else if (tube.mask == MaskKind::kSlot) {
        const double alternate =
            std::clamp(std::cos(kPi * (triads + 1e-3)) * lattice.period.x, -1.0, 1.0);
        second = alternate * lattice.kept(lattice.period.x, 3) * (1 + depth * stripe);
      }
      columns_.row(c)[x] = as_float(depth * first);
      columns_.row(3 + c)[x] = as_float(depth * second);
    }
  }

  const double bridge_harmonic = -0.5 * kBridge * depth * lattice.kept(lattice.period.y / 2, 3);
  for (int y = 0; y < viewport.size.height; ++y) {
    const double b = 2 * kPi * (lattice.origin.y + y) / lattice.period.y;
    RowWeights weights = {{1, 0}, 0};
    if (tube.mask == MaskKind::kDot) weights = {{as_float(down * std::cos(b)), 1}, 0};
    if (tube.mask == MaskKind::kSlot) {
      const float shared = as_float(bridge_harmonic * std::cos(2 * b));
      weights = {{1 + shared, as_float(kBridge * down * std::cos(b))}, shared};
    }
    rows_.push_back(weights);
  }

  const double stripe_peak =
      depth * ((tube.mask == MaskKind::kDot ? down : 1) * fundamental + second_harmonic);
  const double bridge_peak =
      tube.mask == MaskKind::kSlot
          ? std::max(depth * kBridge * down + bridge_harmonic, -bridge_harmonic)
          : 0;
  peak_ = as_float((1 + stripe_peak) * (1 + bridge_peak) - 1);

  if (!lattice.snapped) return;
  const int period = std::min(round_to_int(lattice.period.y), viewport.size.height);
  repeating_ = Plane(width, 3 * period);
  for (int row = 0; row < period; ++row) make_pattern(row, 0, width, rgb_rows(repeating_, 3 * row));
}

void ShadowMask::make_pattern(int row, int first_column, int columns, Rgb<float*> pattern) const {
  const kernels::FirParams sum = {
      .taps = rows_[row].of_columns, .stride = 3 * columns_.stride(), .bias = rows_[row].offset};
  for (int c = 0; c < 3; ++c)
    kernels_.fir(sum, columns_.row(c) + first_column, pattern[c], columns);
}

kernels::MaskRow ShadowMask::row(int row, int first_column, int columns,
                                 kernels::StripRgb& scratch) const {
  if (peak_ <= 0) return {};
  if (repeating_.height() == 0) {
    const Rgb<float*> pattern = {scratch[0].data(), scratch[1].data(), scratch[2].data()};
    make_pattern(row, first_column, columns, pattern);
    return {read_only(pattern), peak_};
  }
  const float* red = repeating_.row(3 * row % repeating_.height()) + first_column;
  return {{red, red + repeating_.stride(), red + 2 * repeating_.stride()}, peak_};
}

}  // namespace flyback
