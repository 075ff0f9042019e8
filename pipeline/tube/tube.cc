#include "pipeline/tube/tube.h"

#include <algorithm>

#include "pipeline/tube/phosphor.h"

namespace flyback {
namespace {

constexpr float kUnseenInSrgb = 1e-6F;  // A three-hundredth of the darkest code.

// Tuning choices.
constexpr double kDamperWireMm = 0.05;  // With its half-shadow.
// The stains of degaussing: their cycles down the face, and their depth as a bow and as a tilt.
constexpr double kStainCycles = 0.8;
constexpr double kStainBow = 0.7;
constexpr double kStainTilt = 0.6;
constexpr double kStainBowOffset = 0.4;  // The share of the bow that the centre goes the other way.

// The whole monitor, centred and never stretched; or part of it.
Viewport viewport_for(const Outline& outline, const Curvature& curvature, Point picture_mm,
                      Size size, const View& view) {
  const double whole =
      view.covering_mm
          ? std::min(view.covering_mm->x / size.width, view.covering_mm->y / size.height)
          : std::max(outline.monitor_mm.x / size.width, outline.monitor_mm.y / size.height);
  const Point seen = view.zoom.centre;
  const Point centre = view.stance == Stance::kOnItsSide ? Point{seen.y, 1 - seen.x} : seen;
  return {size,
          whole / view.zoom.factor,
          {curvature.seen_x((centre.x - 0.5) * picture_mm.x),
           curvature.seen_y((centre.y - 0.5) * picture_mm.y)}};
}

}  // namespace

double rows_of_picture(const Settings& settings, Point picture_mm, Size size, const View& view) {
  const TubeSettings tube = with_curvature(settings.tube, settings.look);
  return picture_mm.y / viewport_for(Outline(tube, picture_mm), Curvature(tube), picture_mm,
                                     turned(size, view.stance), view)
                            .mm_per_pixel;
}

Tube::Tube(const kernels::KernelSet& kernels, const Settings& settings, const Raster& raster,
           Size size, const View& view)
    : tuned_(settings, raster.line_pitch_mm),
      phosphor_(settings.phosphor),
      temperature_k_(settings.controls.temperature_k),
      picture_mm_(raster.picture_mm),
      line_pitch_mm_(raster.line_pitch_mm),
      view_(view),
      outline_(settings_, picture_mm_),
      viewport_(viewport_for(outline_, Curvature(settings_), picture_mm_, turned(size, view.stance),
                             view)),
      exposure_(settings, tuned_, view, viewport_, line_pitch_mm_),
      optics_({Curvature(settings_), tuned_.gun, view.distance(), exposure_.white,
               exposure_.of_beam, tuned_.line_contrast,
               settings.gun.defocus_mm > 0 ? tuned_.gun.defocus_mm / settings.gun.defocus_mm : 1,
               view.camera.encoding == Encoding::kSrgb ? kUnseenInSrgb : 0}),
      mask_(kernels, tuned_, viewport_, view.distance()),
      surround_(settings_, outline_, viewport_) {
  for (int row = 0; row < viewport_.size.height; ++row) glass_.push_back(glass_at(row));
}

bool Tube::suits(const Settings& settings, const Raster& raster, Size size,
                 const View& view) const {
  return TunedTube(settings, raster.line_pitch_mm) == tuned_ && settings.phosphor == phosphor_ &&
         raster.picture_mm == picture_mm_ && turned(size, view.stance) == viewport_.size &&
         view == view_ &&
         (!view.camera.meters_white || settings.controls.temperature_k == temperature_k_) &&
         ((view.distance() == Distance::kWhole && tuned_.brightness_for_lines == 1) ||
          raster.line_pitch_mm == line_pitch_mm_);
}

Point Tube::picture_point(Point pixel) const {
  if (view_.stance == Stance::kOnItsSide) pixel = {pixel.y, viewport_.size.height - 1 - pixel.x};
  const Point face = optics_.curvature.on_face({viewport_.x_mm(pixel.x), viewport_.y_mm(pixel.y)});
  return {face.x / picture_mm_.x + 0.5, face.y / picture_mm_.y + 0.5};
}

// While degaussing, each beam strays onto its neighbours' phosphors, a third of a cycle apart, and
// most at the sides.
void Tube::stain(const Raster& raster, int row, const kernels::Columns& columns,
                 kernels::StripRgb& light) const {
  const float per_mm = as_float(2 / picture_mm_.x);
  for (int c = 0; c < 3; ++c) {
    const double phase = raster.impurity_phase +
                         2 * kPi * (c / 3.0 + kStainCycles * viewport_.y_mm(row) / picture_mm_.y);
    const double bow = kStainBow * raster.impurity * std::sin(phase);
    const kernels::Quadratic purity = {as_float(1 - kStainBowOffset * bow),
                                       as_float(kStainTilt * raster.impurity * std::cos(phase)),
                                       as_float(bow)};
    for (int i = 0; i < columns.count; ++i) light[c][i] *= purity.at(columns.x[i] * per_mm);
  }
}

kernels::GlassRow Tube::glass_at(int row) const {
  const double glow_share = settings_.halation + settings_.diffusion;
  const double direct = (1 - glow_share) * damper_shadow(row);
  const double loss_per_mm2 = direct * settings_.corner_falloff /
                              (square(settings_.width_mm / 2) + square(settings_.height_mm / 2));
  return {.clear = direct == 1 && loss_per_mm2 == 0 && settings_.unlit == 0,
          .transmission = {as_float(direct - loss_per_mm2 * square(viewport_.y_mm(row))),
                           as_float(-loss_per_mm2)},
          .glow_share = as_float(glow_share),
          .unlit = as_float(settings_.unlit * exposure_.of_room)};
}

// One wire lies a third of the way up; more divide the height evenly.
double Tube::damper_shadow(int row) const {
  if (settings_.mask != MaskKind::kGrille) return 1;
  const int wires = round_to_int(settings_.damper_wires);
  const double half_row_mm = viewport_.mm_per_pixel / 2;
  double shadow_mm = 0;
  for (int wire = 1; wire <= wires; ++wire) {
    const double down = wires == 1 ? 2.0 / 3 : wire / (wires + 1.0);
    const double offset_mm = (down - 0.5) * settings_.height_mm - viewport_.y_mm(row);
    shadow_mm += std::max(0.0, std::min(offset_mm + kDamperWireMm / 2, half_row_mm) -
                                   std::max(offset_mm - kDamperWireMm / 2, -half_row_mm));
  }
  return 1 - shadow_mm / viewport_.mm_per_pixel;
}

}  // namespace flyback
