#include "pipeline/tube/painter.h"

#include <algorithm>
#include <bit>

namespace flyback {
namespace {

constexpr int kMostRuns = 8;
constexpr int kRowsPerSlot = 6;  // Light and ripple, of three channels.
// A parabolic blur of width w has a variance of w^2 / 20, and a box of w^2 / 12.
constexpr double kParabola = 20;
constexpr double kBox = 12;

// What a Gaussian blur leaves of a pattern with this period.
double gaussian_response(double sigma, double period) {
  return std::exp(-2 * square(kPi * sigma / period));
}

// What output rows leave of the lines: a row's own height, then a fade where they would alias.
double row_response(double lines_per_row) {
  const double fade = std::clamp(along(lines_per_row, {0.53, 1}, {0.64, 0}), 0.0, 1.0);
  return fade * std::sin(kPi * lines_per_row) / (kPi * lines_per_row);
}

// Finds which line of a run lies at a height. Quick when the heights come in order.
class LineFinder {
 public:
  LineFinder(const LinePlacement* lines, int count) : lines_(lines), count_(count) {}

  double position(double y_mm) {
    while (at_ > 0 && y_mm < lines_[at_].y_mm) --at_;
    while (at_ < count_ - 2 && y_mm > lines_[at_ + 1].y_mm) ++at_;
    return at_ + 0.5 + (y_mm - lines_[at_].y_mm) / pitch_mm();
  }
  [[nodiscard]] double pitch_mm() const { return lines_[at_ + 1].y_mm - lines_[at_].y_mm; }
  [[nodiscard]] const LinePlacement& line() const { return lines_[at_]; }

 private:
  const LinePlacement* lines_;
  int count_;
  int at_ = 0;
};

}  // namespace

void Painter::Strip::begin(int first_column, int columns) {
  first_column_ = first_column;
  columns_ = columns;
  for (Ring& ring : rings_) ring.end = ring.begin;
}

void Painter::prepare(const Raster& raster, const Optics& optics, const Viewport& viewport) {
  raster_ = &raster;
  optics_ = optics;
  viewport_ = viewport;
  side_mm_ = raster.picture_mm.x / 2;
  radial_error_ = optics.gun.convergence_radial_mm / std::hypot(side_mm_, raster.picture_mm.y / 2);
  // An error that is small against the blur moves the picture but leaves the lines where they are.
  const double error_mm = std::hypot(optics.gun.convergence_x_mm, optics.gun.convergence_y_mm) +
                          std::abs(optics.gun.convergence_radial_mm);
  converged_ = error_mm <= (optics.close_up ? 0 : optics.gun.spot_mm);
  roundness_ = optics.gun.spot_mm > 0 ? 1 : 0;
  lines_.resize(raster.lines.size());

  find_runs();
  for (int i = 0; i < run_count_; ++i) {
    fit_ripple(runs_[i]);
    cut_lines(runs_[i]);
    cut_rows(runs_[i]);
  }
}

// A run ends where the beam is off, turns back, or jumps.
void Painter::find_runs() {
  const std::vector<LinePlacement>& lines = raster_->lines;
  const int count = static_cast<int>(lines.size());
  const auto step_mm = [&](int line) { return lines[line].y_mm - lines[line - 1].y_mm; };
  run_count_ = 0;
  for (int first = 0, end = 0; first < count && run_count_ < kMostRuns; first = end) {
    for (end = first + 1; end < count && lines[first].lit && lines[end].lit && step_mm(end) > 1e-6;
         ++end) {
      if (end > first + 1 &&
          (step_mm(end) > 1.5 * step_mm(end - 1) || step_mm(end) < step_mm(end - 1) / 1.5))
        break;
    }
    if (end - first < 3) continue;
    if (run_count_ == std::ssize(runs_)) runs_.emplace_back();
    Run& run = runs_[run_count_++];
    run.first = first;
    run.count = end - first;
    run.pitch_mm = (lines[end - 1].y_mm - lines[first].y_mm) / (run.count - 1);
  }
}

// The spot is spot + growth * sqrt(current), and the lines' depth is twice its response at their
// pitch. A parabola through one over the depth, at three currents, stands in for that.
void Painter::fit_ripple(Run& run) const {
  const GunSettings& gun = optics_.gun;
  constexpr std::array<double, 3> kLight = {0.02, 0.2, 0.9};
  std::array<double, 3> flatness{};
  for (int i = 0; i < 3; ++i) {
    flatness[i] = 1 / std::clamp(2 * gaussian_response(
                                         gun.spot_mm + gun.spot_growth_mm * std::sqrt(kLight[i]),
                                         run.pitch_mm),
                                 1e-4, 0.9);
  }
  const kernels::Quadratic fit = parabola_through(kLight, flatness);
  // With no coefficient negative, the lines never deepen with current, nor go below black.
  const double slope = std::max<double>(fit.c1, 0);
  const double bend = std::max<double>(fit.c2, 0);
  for (int c = 0; c < 3; ++c) {
    const double per_light = 1 / std::max(optics_.white[c], 1e-3);
    run.flatness[c] = {as_float(std::max(flatness[0] - slope * kLight[0], 1.0)),
                       as_float(slope * per_light), as_float(bend * square(per_light))};
  }
  const double dim = 1 / flatness[0];
  run.has_ripple =
      gun.spot_mm > 0 && dim * row_response(viewport_.mm_per_pixel / run.pitch_mm) > 0.002;
}

Painter::Blur Painter::blur_between(double centre_width, double side_width) const {
  return {std::max(centre_width, side_width),
          {1 / centre_width, (1 / side_width - 1 / centre_width) / square(side_mm_)}};
}

void Painter::cut_lines(const Run& run) {
  const double spot_mm = optics_.gun.spot_mm + 0.6 * optics_.gun.spot_growth_mm;
  const double pixel_mm = viewport_.mm_per_pixel;
  // Two fields half the moire shift either side of their mean.
  const double moire_response = std::abs(std::cos(kPi * raster_->moire_mm.y / run.pitch_mm));
  const double steady_mm2 =
      square(spot_mm) + square(raster_->moire_mm.x / 2) + square(pixel_mm) / kBox;
  for (int index = run.first; index < run.first + run.count; ++index) {
    const LinePlacement& line = raster_->lines[index];
    LineCut& cut = lines_[index];
    const double bulge = optics_.curvature.down() * square(optics_.curvature.seen_y(line.y_mm));
    cut.face_scale = 1 + bulge;
    const auto width = [&](double defocus_mm) {
      const double width_mm =
          roundness_ == 0 ? pixel_mm : std::sqrt(kParabola * (steady_mm2 + square(defocus_mm)));
      return std::clamp(width_mm / line.mm_per_sample, 1e-3,
                        static_cast<double>(Raster::kWidestBlur));
    };
    cut.blur = blur_between(width(line.defocus_centre_mm), width(line.defocus_side_mm));
    if (!run.has_ripple) continue;
    const double shown = moire_response * row_response(pixel_mm * (1 + 3 * bulge) / run.pitch_mm);
    const double centre = shown * gaussian_response(line.defocus_centre_mm, run.pitch_mm);
    cut.ripple_gain = {centre,
                       (shown * gaussian_response(line.defocus_side_mm, run.pitch_mm) - centre) /
                           square(side_mm_)};
  }
}

void Painter::cut_rows(Run& run) const {
  const double spot_mm = optics_.gun.spot_mm + 0.6 * optics_.gun.spot_growth_mm;
  const double pixel_mm = viewport_.mm_per_pixel;
  LineFinder finder(&raster_->lines[run.first], run.count);
  LineFinder side_finder = finder;
  run.rows.resize(static_cast<std::size_t>(viewport_.size.height));
  for (int row = 0; RowCut & cut : run.rows) {
    const double seen_y = viewport_.y_mm(row++);
    const double centre_y = optics_.curvature.on_face({0, seen_y}).y;
    const double centre = finder.position(centre_y);
    const double bow =
        (side_finder.position(optics_.curvature.on_face({side_mm_, seen_y}).y) - centre) /
        square(side_mm_);
    const double pitch_mm = finder.pitch_mm();
    cut.position = {centre, bow};
    cut.stray_lines =
        as_float((optics_.gun.convergence_y_mm + radial_error_ * centre_y) / pitch_mm);
    // A line is already a pitch tall before this blur, which has to make up only the rest.
    const auto width = [&](double defocus_mm) {
      if (roundness_ == 0) return pixel_mm / pitch_mm;
      const double spot =
          kParabola * ((square(spot_mm) + square(defocus_mm)) / square(pitch_mm) - 1 / kBox);
      return std::sqrt(std::max(spot, 0.25) + kParabola / kBox * square(pixel_mm / pitch_mm));
    };
    cut.blur =
        blur_between(width(finder.line().defocus_centre_mm), width(finder.line().defocus_side_mm));
  }
}

void Painter::paint_row(Strip& strip, int row, Rgb<float*> light) const {
  if (std::ssize(strip.rings_) < run_count_)
    strip.rings_.resize(static_cast<std::size_t>(run_count_));
  const auto along_strip = [&](Even curve) {
    return viewport_.even_curve(curve.a, curve.b, strip.first_column_);
  };
  bool painted = false;
  for (int index = 0; index < run_count_; ++index) {
    const Run& run = runs_[index];
    const RowCut& cut = run.rows[row];
    // The ring is filled a little wider than any part of the strip could round to.
    const float apart_lines = converged_ ? 0 : cut.stray_lines;
    kernels::BeamParams params = {
        .position = along_strip(cut.position),
        .width = as_float(cut.blur.widest + 0.02) + 2 * std::abs(apart_lines),
        .inverse_width = along_strip(cut.blur.inverse_width),
        .roundness = roundness_,
        .add = painted};
    const kernels::LineRange lines = kernels::lines_touched(params, 0, strip.columns_);
    if (lines.last < 0 || lines.first >= run.count) continue;

    Strip::Ring& ring = strip.rings_[index];
    fill_ring(ring, strip, run, lines);
    params.width = as_float(cut.blur.widest);
    params.ring_mask = ring.capacity - 1;
    params.ring_stride = kRowsPerSlot * ring.rows.stride();
    Rgb<kernels::BeamChannel> channels;
    for (int c = 0; c < 3; ++c)
      channels[c] = {ring.rows.row(c), run.has_ripple ? ring.rows.row(3 + c) : nullptr, light[c]};
    if (converged_) {
      params.stray = cut.stray_lines * as_float(cut.blur.inverse_width.a);
      kernels_.beam(params, channels, strip.columns_);
    } else {
      const float green = params.position.c0;
      for (int c = 0; c < 3; ++c) {
        params.position.c0 = green + static_cast<float>(c - 1) * apart_lines;
        kernels_.beam(params, {&channels[c], 1}, strip.columns_);
      }
    }
    painted = true;
  }
  if (!painted) {
    for (float* channel : light) std::fill_n(channel, strip.columns_ + kernels::kMaxLanes, 0.0F);
  }
}

void Painter::fill_ring(Strip::Ring& ring, const Strip& strip, const Run& run,
                        kernels::LineRange lines) const {
  if (const int needed = lines.last - lines.first + 1; needed > ring.capacity) {
    ring.capacity = static_cast<int>(std::bit_ceil(static_cast<unsigned>(needed)));
    ring.rows = Plane(kStripWidth, kRowsPerSlot * ring.capacity);
    ring.end = ring.begin;
  }
  if (lines.first < ring.begin || lines.first > ring.end) ring.begin = ring.end = lines.first;
  for (; ring.end <= lines.last; ++ring.end)
    sweep_line(strip, run, ring.end, ring.rows, ring.end & (ring.capacity - 1));
  ring.begin = std::max(ring.begin, ring.end - ring.capacity);
}

void Painter::sweep_line(const Strip& strip, const Run& run, int line, Plane& ring,
                         int slot) const {
  const int first_row = kRowsPerSlot * slot;
  if (line < 0 || line >= run.count) {
    for (int row = first_row; row < first_row + kRowsPerSlot; ++row)
      std::fill_n(ring.row(row), kStripWidth, 0.0F);
    return;
  }
  const int index = run.first + line;
  const LinePlacement& placement = raster_->lines[index];
  const LineCut& cut = lines_[index];
  const int column = strip.first_column_;
  kernels::SweepParams params = {
      .lowest = as_float(-cut.blur.widest / 2 - 1),
      .highest = as_float(raster_->samples() + cut.blur.widest / 2 + 1),
      .width = as_float(cut.blur.widest),
      .inverse_width =
          viewport_.even_curve(cut.blur.inverse_width.a, cut.blur.inverse_width.b, column),
      .roundness = roundness_,
      .ripple_gain = viewport_.even_curve(cut.ripple_gain.a, cut.ripple_gain.b, column),
  };
  Rgb<kernels::SweepChannel> channels;
  for (int c = 0; c < 3; ++c) {
    channels[c] = {raster_->light[c].row(index), placement.gain[c], run.flatness[c],
                   ring.row(first_row + c), run.has_ripple ? ring.row(first_row + 3 + c) : nullptr};
  }

  // The face's x is seen * (face_scale + across * seen^2), and seen is x + step * column.
  const double x = viewport_.x_mm(column);
  const double step = viewport_.mm_per_pixel;
  const double across = optics_.curvature.across();
  const double farthest = std::max(square(x), square(x + step * strip.columns_));
  const double per_mm = 1 / placement.mm_per_sample;
  const double start_mm = x * (cut.face_scale + across * square(x));
  const double stray = per_mm * (optics_.gun.convergence_x_mm + radial_error_ * start_mm);
  const double stray_per_column = per_mm * radial_error_ * step;
  params.magnified =
      per_mm * step * (cut.face_scale + 3 * across * farthest) + std::abs(stray_per_column) < 0.999;
  const auto position = [&](int toward_blue) -> kernels::Cubic {
    return {as_float((start_mm - placement.left_mm) * per_mm + toward_blue * stray),
            as_float(per_mm * step * (cut.face_scale + 3 * across * square(x)) +
                     toward_blue * stray_per_column),
            as_float(per_mm * 3 * across * x * square(step)),
            as_float(per_mm * across * step * square(step))};
  };
  if (converged_) {
    params.position = position(0);
    params.stray = {as_float(stray * cut.blur.inverse_width.a),
                    as_float(stray_per_column * cut.blur.inverse_width.a)};
    return kernels_.sweep(params, channels, strip.columns_);
  }
  for (int c = 0; c < 3; ++c) {
    params.position = position(c - 1);
    kernels_.sweep(params, {&channels[c], 1}, strip.columns_);
  }
}

}  // namespace flyback
