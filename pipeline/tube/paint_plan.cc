#include "pipeline/tube/paint_plan.h"

#include <algorithm>

#include "pipeline/tube/line_visibility.h"

namespace flyback {
namespace {

// Tuning choices.
constexpr int kMostRuns = 8;
constexpr double kJumpInPitch = 1.5;  // A step that changes by this factor begins another run.
constexpr double kDeepestRipple = 0.9;
constexpr double kUnseenRipple = 0.002;  // Half a code, as a share of the light.
constexpr double kLeastBlurLines = 0.5;
constexpr double kWidestWithWholeSteps = 3;  // Samples.
// The true profile takes over between these numbers of rows to a line. For a white spot as fine as
// this share of the pitch, which no cosine is like, it does so as soon as lines can be seen.
constexpr Point kRowsForTrueProfile = {5, 7};
constexpr Point kRowsForFineProfile = {2.4, 2.8};
constexpr Point kFineSpot = {0.27, 0.25};
constexpr double kLeastSpotRows = 0.72;
constexpr double kLeastSpotReach = 0.55;
constexpr double kSpotReachSigmas = 3.5;
constexpr double kSpotEndsAtSigmas = 3.9;  // Under two steps of 16-bit light are left.

double share_between(double at, Point ends) {
  return std::clamp(along(at, {ends.x, 0}, {ends.y, 1}), 0.0, 1.0);
}

// The blur is that of one typical beam, whose current is 0.36 of white's.
double typical_spot_mm(const GunSettings& gun) { return gun.spot_mm + 0.6 * gun.spot_growth_mm; }

// A parabolic blur of width w has a variance of w^2 / 20, and a box of w^2 / 12.
constexpr double kParabola = 20;
constexpr double kBox = 12;

// What a Gaussian blur leaves of a pattern with this period.
double gaussian_response(double sigma, double period) {
  return std::exp(-2 * square(kPi * sigma / period));
}

// What output rows leave of the lines, since each has a height of its own.
double row_response(double lines_per_row) {
  return share_of_lines_shown(lines_per_row) * std::sin(kPi * lines_per_row) /
         (kPi * lines_per_row);
}

// Each sample under the blur adds an error of rounding, and a thin line magnifies them.
bool wants_spare_bit(const PaintPlan::Run& run, double blur_samples) {
  return blur_samples > kWidestWithWholeSteps || run.spot_share > 0;
}

// A curve strays most in its first piece, between the points that it goes through.
bool ripple_fits_its_curve(const PaintPlan::Run& run) {
  constexpr double kUnseenDimRipple = 0.012;  // A third of a code, as a share of a light of 0.03.
  constexpr float kDim = 0.25F / kernels::Curve::kPieces;
  for (int c = 0; c < 3; ++c) {
    const float depth = run.ripple_per_light[c].at(kDim) / kernels::kFixedShare;
    if (std::abs(depth - 1 / run.light_per_ripple[c].at(kDim)) > kUnseenDimRipple) return false;
  }
  return true;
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

void PaintPlan::prepare(const Raster& raster, const Optics& optics, const Viewport& viewport) {
  raster_ = &raster;
  optics_ = optics;
  viewport_ = viewport;
  side_mm_ = raster.picture_mm.x / 2;
  radial_error_ = optics.gun.convergence_radial_mm / std::hypot(side_mm_, raster.picture_mm.y / 2);
  // An error that is small against the blur moves the picture but leaves the lines where they are.
  const double error_mm = std::hypot(optics.gun.convergence_x_mm, optics.gun.convergence_y_mm) +
                          std::abs(optics.gun.convergence_radial_mm);
  converged_ = error_mm <= (optics.distance == Distance::kCloseUp ? 0 : optics.gun.spot_mm);
  roundness_ = optics.gun.spot_mm > 0 ? 1 : 0;
  lines_.resize(raster.lines.size());

  find_runs();
  for (int i = 0; i < run_count_; ++i) {
    fit_spot(runs_[i]);
    fit_ripple(runs_[i]);
    cut_lines(runs_[i]);
    if (runs_[i].spot_share > 0) fit_spot_reach(runs_[i], blur_spots(runs_[i]));
    cut_rows(runs_[i]);
  }
}

// A run ends where the beam is off, turns back, or jumps.
void PaintPlan::find_runs() {
  const std::vector<LinePlacement>& lines = raster_->lines;
  const int count = static_cast<int>(lines.size());
  const auto step_mm = [&](int line) { return lines[line].y_mm - lines[line - 1].y_mm; };
  run_count_ = 0;
  for (int first = 0, end = 0; first < count && run_count_ < kMostRuns; first = end) {
    for (end = first + 1; end < count && lines[first].lit && lines[end].lit && step_mm(end) > 1e-6;
         ++end) {
      if (end > first + 1 && (step_mm(end) > kJumpInPitch * step_mm(end - 1) ||
                              step_mm(end) < step_mm(end - 1) / kJumpInPitch))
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
void PaintPlan::fit_ripple(Run& run) const {
  const GunSettings& gun = optics_.gun;
  constexpr std::array<double, 3> kLight = {0.02, 0.2, 0.9};
  std::array<double, 3> light_per_ripple{};
  for (int i = 0; i < 3; ++i) {
    light_per_ripple[i] =
        1 /
        std::clamp(2 * gaussian_response(gun.spot_mm + gun.spot_growth_mm * std::sqrt(kLight[i]),
                                         run.pitch_mm),
                   1e-4, kDeepestRipple);
  }
  const kernels::Quadratic fit = parabola_through(kLight, light_per_ripple);
  // With no coefficient negative, the lines never deepen with current, nor go below black.
  const double slope = std::max<double>(fit.c1, 0);
  const double bend = std::max<double>(fit.c2, 0);
  for (int c = 0; c < 3; ++c) {
    const double per_light = 1 / std::max(optics_.white[c], 1e-3);
    run.light_per_ripple[c] = {as_float(std::max(light_per_ripple[0] - slope * kLight[0], 1.0)),
                               as_float(slope * per_light), as_float(bend * square(per_light))};
    run.ripple_per_light[c] = kernels::ripple_curve(run.light_per_ripple[c]);
  }
  const double dim = 1 / light_per_ripple[0];
  run.has_ripple =
      gun.spot_mm > 0 && run.spot_share < 1 &&
      optics_.line_contrast * dim * row_response(viewport_.mm_per_pixel / run.pitch_mm) >
          kUnseenRipple;
}

void PaintPlan::fit_spot(Run& run) const {
  const GunSettings& gun = optics_.gun;
  const double rows = run.pitch_mm / viewport_.mm_per_pixel;
  const double fineness =
      share_between((gun.spot_mm + gun.spot_growth_mm) / run.pitch_mm, kFineSpot);
  double share = std::max(share_between(rows, kRowsForTrueProfile),
                          fineness * share_between(rows, kRowsForFineProfile));
  // A blend costs as much as both. It is for a zoom, which must not jump.
  if (optics_.distance == Distance::kWhole) share = std::round(share);
  run.spot_share = gun.spot_mm > 0 ? as_float(share * optics_.line_contrast) : 0;
  run.spot = {{.spot = as_float(gun.spot_mm / run.pitch_mm),
               .least = as_float(square(kLeastSpotRows / rows))}};
  for (int c = 0; c < 3; ++c)
    run.spot.growth[c] =
        as_float(gun.spot_growth_mm / run.pitch_mm / std::sqrt(std::max(optics_.white[c], 1e-6)));
}

double PaintPlan::blur_spots(const Run& run) {
  // Two fields, half the moire shift either side of their mean, lose as much of the lines as this.
  const double moire_response =
      std::max(std::abs(std::cos(kPi * raster_->moire_mm.y / run.pitch_mm)), 0.01);
  const double steady = square(viewport_.mm_per_pixel / run.pitch_mm) / kBox -
                        std::log(moire_response) / (2 * square(kPi));
  double most_blur = 0;
  for (int index = run.first; index < run.first + run.count; ++index) {
    const auto blur = [&](double defocus_mm) {
      return steady + square(optics_.defocus_scale * defocus_mm / run.pitch_mm);
    };
    const double centre = blur(raster_->lines[index].defocus_centre_mm);
    const double side = blur(raster_->lines[index].defocus_side_mm[side_]);
    lines_[index].spot_blur = between(centre, side);
    most_blur = std::max({most_blur, centre, side});
  }
  return most_blur;
}

void PaintPlan::fit_spot_reach(Run& run, double most_blur) const {
  double most_light = 0;
  for (const LineCut& cut : lines().subspan(run.first, run.count))
    most_light = std::max<double>(most_light, cut.most_light);
  const GunSettings& gun = optics_.gun;
  const double white =
      std::max(*std::max_element(optics_.white.begin(), optics_.white.end()), 1e-6);
  const double least_white =
      std::max(*std::min_element(optics_.white.begin(), optics_.white.end()), 1e-6);
  const auto sigma_at = [&](double light, double over_white) {
    const double own = (gun.spot_mm + gun.spot_growth_mm * std::sqrt(over_white)) / run.pitch_mm;
    return std::sqrt(
        std::max({square(own) + most_blur, square(kernels::narrowest_spot(as_float(light))),
                  double{run.spot.least}}));
  };
  // A line beyond this is wider still, and loses a little of its skirts.
  constexpr double kBrightestOverWhite = 1.3;
  const double usual_reach =
      kSpotReachSigmas * sigma_at(kBrightestOverWhite * white, kBrightestOverWhite);
  run.spot_reach = as_float(std::max(
      std::min(usual_reach, kSpotEndsAtSigmas * sigma_at(most_light, most_light / least_white)),
      kLeastSpotReach));
  const double farthest_mm = raster_->picture_mm.y / 2;
  // With a quarter to spare, for the face's curve and lines that are closer than the mean.
  run.spot.scale.spans_in_widest = kernels::spans_in_widest(
      as_float(usual_reach),
      as_float(1.25 * (std::abs(gun.convergence_y_mm) + std::abs(radial_error_) * farthest_mm) /
               run.pitch_mm));
  int& doublings = run.spot.scale.doublings = 1;
  for (int index = run.first; index < run.first + run.count; ++index) {
    while (doublings < kernels::SpotScale::kMostDoublings &&
           !kernels::suits_fixed(spot_of(run, index), viewport_.farthest_x_mm()))
      ++doublings;
  }
}

kernels::Bowed PaintPlan::between(double centre, double side) const {
  return {as_float(centre), as_float((side - centre) / square(side_mm_))};
}

void PaintPlan::cut_lines(const Run& run) {
  const double spot_mm = typical_spot_mm(optics_.gun);
  const double pixel_mm = viewport_.mm_per_pixel;
  const double across = optics_.curvature.across();
  const float gain = as_float(optics_.gain);
  const auto* ripple_per_light = ripple_fits_its_curve(run) ? &run.ripple_per_light : nullptr;
  // Two fields half the moire shift either side of their mean.
  const double moire_response = std::abs(std::cos(kPi * raster_->moire_mm.y / run.pitch_mm));
  const double steady_mm2 =
      square(spot_mm) + square(raster_->moire_mm.x / 2) + square(pixel_mm) / kBox;
  for (int index = run.first; index < run.first + run.count; ++index) {
    const LinePlacement& line = raster_->lines[index];
    const double per_mm = 1 / line.mm_per_sample;
    const auto width = [&](double defocus_mm) {
      const double width_mm =
          roundness_ == 0
              ? pixel_mm
              : std::sqrt(kParabola * (steady_mm2 + square(optics_.defocus_scale * defocus_mm)));
      return std::clamp(width_mm * per_mm, 1e-3, static_cast<double>(Raster::kWidestBlur));
    };
    const double centre_width = width(line.defocus_centre_mm);
    const double side_width = width(line.defocus_side_mm[side_]);
    const double widest = std::max(centre_width, side_width);
    // The face's x is seen * (1 + bulge + across * seen^2).
    const double bulge = optics_.curvature.down() * square(optics_.curvature.seen_y(line.y_mm));
    const double farthest_mm =
        std::abs(line.left_mm) + (raster_->samples() + widest) * line.mm_per_sample;
    const double outermost_mm = std::min<double>(farthest_mm, viewport_.farthest_x_mm());
    const double misconvergence = per_mm * optics_.gun.convergence_x_mm;
    const double misconvergence_per_mm = per_mm * radial_error_;
    LineCut& cut = lines_[index] = {
        {{
             .centre = as_float(-line.left_mm * per_mm),
             .samples_per_mm = {as_float((1 + bulge) * per_mm), as_float(across * per_mm)},
             .longest_step =
                 as_float(pixel_mm * (per_mm * (1 + bulge + 3 * across * square(outermost_mm)) +
                                      std::abs(misconvergence_per_mm))),
             .lowest = as_float(-widest / 2 - 1),
             .highest = as_float(raster_->samples() + widest / 2 + 1),
             .width = as_float(widest),
             .inverse_width = between(1 / centre_width, 1 / side_width),
             .roundness = roundness_,
             .misconvergence = as_float(misconvergence / centre_width),
             .misconvergence_per_mm = as_float(misconvergence_per_mm / centre_width),
             .gain = {gain * line.gain[0], gain * line.gain[1], gain * line.gain[2]},
             .next_line = index + 2 < run.first + run.count ? 2 * raster_->light[0].stride() : 0,
         },
         ripple_per_light,
         index},
        as_float(misconvergence),
        as_float(misconvergence_per_mm)};
    cut.most_light = *std::max_element(cut.sweep.gain.begin(), cut.sweep.gain.end()) *
                     raster_->most_light[index];
    cut.sweep.has_spare_bit =
        wants_spare_bit(run, widest) &&
        cut.most_light < kernels::brightest_with_spare_bit(cut.sweep, as_float(outermost_mm));
    if (!run.has_ripple) continue;
    // The spots' share of the light has its lines whole.
    const double contrast = (optics_.line_contrast - run.spot_share) / (1 - run.spot_share);
    const double shown =
        contrast * moire_response * row_response(pixel_mm * (1 + 3 * bulge) / run.pitch_mm);
    const auto ripple_gain = [&](double defocus_mm) {
      return shown * gaussian_response(optics_.defocus_scale * defocus_mm, run.pitch_mm);
    };
    cut.sweep.ripple_gain =
        between(ripple_gain(line.defocus_centre_mm), ripple_gain(line.defocus_side_mm[side_]));
    cut.sweep.light_per_ripple = &run.light_per_ripple;
  }
}

void PaintPlan::cut_rows(Run& run) const {
  const double spot_mm = typical_spot_mm(optics_.gun);
  const double pixel_mm = viewport_.mm_per_pixel;
  LineFinder finder(&raster_->lines[run.first], run.count);
  LineFinder side_finder = finder;
  run.rows.resize(static_cast<std::size_t>(viewport_.size.height));
  for (int row = 0; RowCut & cut : run.rows) {
    const double seen_y = viewport_.y_mm(row++);
    const double centre_y = optics_.curvature.on_face({0, seen_y}).y;
    const double centre = finder.position(centre_y);
    const double side = side_finder.position(optics_.curvature.on_face({side_mm_, seen_y}).y);
    const double per_mm = 1 / finder.pitch_mm();
    // A line is already a pitch tall before this blur, which has to make up only the rest.
    const auto width = [&](double defocus_mm) {
      if (roundness_ == 0) return pixel_mm * per_mm;
      const double spot =
          kParabola *
          ((square(spot_mm) + square(optics_.defocus_scale * defocus_mm)) * square(per_mm) -
           1 / kBox);
      return std::sqrt(std::max(spot, square(kLeastBlurLines)) +
                       kParabola / kBox * square(pixel_mm * per_mm));
    };
    const double centre_width = width(finder.line().defocus_centre_mm);
    const double side_width = width(finder.line().defocus_side_mm[side_]);
    const double misconvergence_lines =
        (optics_.gun.convergence_y_mm + radial_error_ * centre_y) * per_mm;
    cut = {{.position = between(centre, side),
            .width = as_float(std::max(centre_width, side_width)),
            .inverse_width = between(1 / centre_width, 1 / side_width),
            .roundness = roundness_,
            .misconvergence = as_float(misconvergence_lines / centre_width),
            .line_count = run.count,
            .has_ripple = run.has_ripple},
           converged_ ? 0 : as_float(misconvergence_lines),
           {{between(centre, side), as_float(misconvergence_lines), run.spot_reach, run.count,
             run.spot_share},
            run.spot.scale}};
  }
}

}  // namespace flyback
