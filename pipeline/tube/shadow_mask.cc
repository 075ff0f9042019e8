#include "pipeline/tube/shadow_mask.h"

#include <algorithm>

namespace flyback {
namespace {

// Tuning choices. A harmonic fades in between these two periods, clear of the sampling limit of 2.
constexpr double kUnresolvedPixels = 2.1;
constexpr double kResolvedPixels = 2.8;
constexpr double kSlotRowsPerTriad = 0.6;  // From one row of bridges to the next, when snapped.
constexpr double kBridge = 0.55;           // The depth of the bridges' fundamental.

// Close up, the mask deepens until its pitch is the first of these, and has its true shapes from
// the second on.
constexpr double kFullDepthPixels = 5;
constexpr double kTrueShapePixels = 10;

double rise(double at, double from, double to) {
  return std::clamp(along(at, {from, 0}, {to, 1}), 0.0, 1.0);
}

struct DrawnLattice : MaskLattice {
  bool snapped = false;

  // What is left of a harmonic with this period. A snapped one is sampled in step, so it is whole.
  [[nodiscard]] double kept(double pixels, double shortest_snapped) const {
    if (snapped) return pixels >= shortest_snapped ? 1 : 0;
    return std::clamp(along(pixels, {kUnresolvedPixels, 0}, {kResolvedPixels, 1}), 0.0, 1.0) *
           std::sin(kPi / pixels) / (kPi / pixels);
  }
};

DrawnLattice lattice_of(const TunedTube& tuned, const Viewport& viewport, Distance distance) {
  const TubeSettings& tube = tuned.tube;
  const double pitch = tube.mask_pitch_mm / viewport.mm_per_pixel;
  // Dots of a colour are a pitch apart down a column, and sqrt(3) pitches along a row.
  const Point period = {tube.mask == MaskKind::kDot ? std::numbers::sqrt3 * pitch : pitch, pitch};
  if (tube.mask_scale == MaskScale::kTrue ||
      (distance == Distance::kCloseUp && std::min(period.x, period.y) >= kResolvedPixels)) {
    return {{period,
             {viewport.x_mm(0) / viewport.mm_per_pixel, viewport.y_mm(0) / viewport.mm_per_pixel}}};
  }
  // Rows of dots and bridges beat with the scan lines. While they repeat within six pixels across,
  // so does that beat, and it is then no coarser than the mask itself.
  const bool may_beat =
      tuned.gun.spot_mm > 0 && tuned.line_contrast > 0 && tube.mask != MaskKind::kGrille;
  const double widest = !may_beat ? HUGE_VAL : tube.mask == MaskKind::kSlot ? 3 : 5;
  const double across = std::clamp(std::round(period.x), 3.0, widest);
  const double down =
      tube.mask == MaskKind::kSlot
          ? 2 * std::round(across * kSlotRowsPerTriad)
          : std::max(std::round(std::min(period.y, widest / std::numbers::sqrt3)), 2.0);
  return {{{across, down}, {}}, true};
}

}  // namespace

double ShadowMask::usual_peak(const TunedTube& tuned, const Viewport& viewport) {
  const TubeSettings& tube = tuned.tube;
  if (tube.mask == MaskKind::kNone) return 1;
  const double pitch = tube.mask_pitch_mm / viewport.mm_per_pixel;
  const double of_harmonics =
      std::lerp(1 + tube.mask_depth, 3.0, rise(pitch, kUnresolvedPixels, kFullDepthPixels));
  return std::lerp(1.0,
                   std::lerp(of_harmonics, phosphor_concentration(tube.mask),
                             rise(pitch, kFullDepthPixels, kTrueShapePixels)),
                   tuned.mask_contrast);
}

double ShadowMask::share_shown(const TunedTube& tuned, const Viewport& viewport) {
  if (tuned.tube.mask_scale != MaskScale::kTrue) return 1;
  return rise(tuned.tube.mask_pitch_mm / viewport.mm_per_pixel, kUnresolvedPixels, kResolvedPixels);
}

ShadowMask::ShadowMask(const kernels::KernelSet& kernels, const TunedTube& tuned,
                       const Viewport& viewport, Distance distance)
    : kernels_(kernels) {
  const TubeSettings& tube = tuned.tube;
  if (tube.mask == MaskKind::kNone) return;
  const DrawnLattice lattice = lattice_of(tuned, viewport, distance);
  const double pitch = lattice.snapped ? 0 : lattice.period.y;
  const double deepening =
      tube.mask_scale == MaskScale::kTrue ? 1 : rise(pitch, kResolvedPixels, kFullDepthPixels);
  const double depth = tuned.mask_contrast * std::lerp(tube.mask_depth, 1.0, deepening);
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

  if (const double sharpness = rise(pitch, kFullDepthPixels, kTrueShapePixels); sharpness > 0) {
    shapes_.emplace(tube.mask, lattice, width);
    of_harmonics_ = as_float(1 - sharpness);
    of_shapes_ = as_float(sharpness * depth);
    peak_ = of_harmonics_ * peak_ + of_shapes_ * as_float(shapes_->peak() - 1);
  }
  if (!lattice.snapped) return;
  const int period = std::min(round_to_int(lattice.period.y), viewport.size.height);
  repeating_ = Plane(width, 3 * period);
  for (int row = 0; row < period; ++row) make_pattern(row, 0, width, rgb_rows(repeating_, 3 * row));
  if (peak_ > 0) keep_in_fixed_point();
}

void ShadowMask::keep_in_fixed_point() {
  const int width = repeating_.width();
  for (int row = 0; row < repeating_.height(); ++row) {
    if (*std::min_element(repeating_.row(row), repeating_.row(row) + width) < -1.001F * peak_)
      return;
  }
  fixed_.resize(static_cast<std::size_t>(repeating_.height() * repeating_.stride()));
  for (int row = 0; row < repeating_.height(); ++row) {
    std::transform(repeating_.row(row), repeating_.row(row) + width,
                   &fixed_[row * repeating_.stride()], [this](float value) {
                     return kernels::to_fixed(value * kernels::fixed_pattern_unit(peak_));
                   });
  }
}

void ShadowMask::make_pattern(int row, int first_column, int columns, Rgb<float*> pattern) const {
  const kernels::FirParams sum = {.taps = rows_[row].of_columns,
                                  .stride = 3 * columns_.stride(),
                                  .scale = of_harmonics_,
                                  .bias = of_harmonics_ * rows_[row].offset};
  for (int c = 0; c < 3; ++c)
    kernels_.fir(sum, columns_.row(c) + first_column, pattern[c], columns);
  if (shapes_) shapes_->add_row(row, first_column, columns, of_shapes_, pattern);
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

kernels::MaskRowOf<kernels::Fixed> ShadowMask::fixed_row(int row, int first_column) const {
  if (peak_ <= 0) return {};
  const std::ptrdiff_t stride = repeating_.stride();
  const kernels::Fixed* red = &fixed_[3 * row % repeating_.height() * stride + first_column];
  return {{red, red + stride, red + 2 * stride}, peak_};
}

}  // namespace flyback
