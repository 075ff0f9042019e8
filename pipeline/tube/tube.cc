#include "pipeline/tube/tube.h"

#include <algorithm>

#include "pipeline/base/transpose.h"
#include "pipeline/tube/phosphor.h"

namespace flyback {
namespace {

constexpr std::uint32_t kOpaqueBlack = 0xff000000;

// Tuning choices.
constexpr int kDitherPeriod = 2048;
constexpr double kDitherCodes = 0.4;    // Either way.
constexpr double kDamperWireMm = 0.05;  // With its half-shadow.
constexpr int kTasksPerThread = 12;
constexpr int kLeastRowsInBand = 64;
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

// Rounding a regular pattern to 8 bits would give it harmonics, and they would beat. The dither is
// the same in every frame, so a still picture stays still.
std::vector<float> dither_for(const TunedTube& settings) {
  std::vector<float> dither(kDitherPeriod + kernels::kStripWidth);
  if (settings.gun.spot_mm == 0 && settings.tube.mask == MaskKind::kNone) return dither;
  for (std::size_t i = 0; i < dither.size(); ++i)
    dither[i] = as_float(kDitherCodes * scramble_signed(0, i % kDitherPeriod));
  return dither;
}

}  // namespace

Tube::Tube(const kernels::KernelSet& kernels, const Settings& settings, const Raster& raster,
           Size size, const View& view)
    : kernels_(kernels),
      tuned_(settings, raster.line_pitch_mm),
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
               settings.gun.defocus_mm > 0 ? tuned_.gun.defocus_mm / settings.gun.defocus_mm : 1}),
      painter_(kernels, kRightSide),
      left_painter_(kernels, kLeftSide),
      mask_(kernels, tuned_, viewport_, view.distance()),
      surround_(settings_, outline_, viewport_),
      dither_(dither_for(tuned_)) {
  if (has_glow(settings_))
    glow_.emplace(kernels, settings_, outline_.monitor_mm, exposure_.of_beam);
  for (int row = 0; row < viewport_.size.height; ++row) glass_.push_back(glass_at(row));
  for (const float codes : dither_)
    fixed_dither_.push_back(kernels::to_fixed(codes * kernels::kFixedCode));
}

bool Tube::suits(const Settings& settings, const Raster& raster, Size size,
                 const View& view) const {
  return TunedTube(settings, raster.line_pitch_mm) == tuned_ && settings.phosphor == phosphor_ &&
         raster.picture_mm == picture_mm_ && turned(size, view.stance) == viewport_.size &&
         view == view_ &&
         (!view.camera.meters_white || settings.controls.temperature_k == temperature_k_) &&
         (view.distance() == Distance::kWhole || raster.line_pitch_mm == line_pitch_mm_);
}

Point Tube::picture_point(Point pixel) const {
  if (view_.stance == Stance::kOnItsSide) pixel = {pixel.y, viewport_.size.height - 1 - pixel.x};
  const Point face = optics_.curvature.on_face({viewport_.x_mm(pixel.x), viewport_.y_mm(pixel.y)});
  return {face.x / picture_mm_.x + 0.5, face.y / picture_mm_.y + 0.5};
}

void Tube::gather_glow(const Raster& raster, CoarseLight& coarse) {
  if (glow_) glow_->gather(coarse.placed_like(raster));
}

void Tube::start_drawing(const Raster& raster, WorkerPool& pool, const Canvas& canvas) {
  const Size size = viewport_.size;
  assert(turned(canvas.size, view_.stance) == size &&
         std::abs(canvas.stride) >= canvas.size.width && canvas.encoding == view_.camera.encoding);
  painter_.prepare(raster, optics_, viewport_);
  is_lopsided_ = raster.is_lopsided();
  if (is_lopsided_) left_painter_.prepare(raster, optics_, viewport_);
  retrace_.prepare(raster, optics_, viewport_);
  is_fixed_ = suits_fixed(raster);
  scratch_.resize(static_cast<std::size_t>(pool.size()));

  // How the rows are shared out changes no pixel. Each band sweeps a few lines again, so one thread
  // has one.
  const int strips = static_cast<int>(surround_.strips().size());
  const int bands = pool.size() == 1
                        ? 1
                        : std::min((kTasksPerThread * pool.size() + strips - 1) / strips,
                                   1 + size.height / kLeastRowsInBand);
  drawing_ = {this, &raster, canvas, strips, bands};
  pool.start(strips * bands, drawing_);
}

bool Tube::suits_fixed(const Raster& raster) const {
  return kernels_.target.has_vectors() && !is_lopsided_ && raster.impurity == 0 &&
         kernels::suits_fixed(exposure_.output, mask_.peak(), glass_.front(),
                              as_float(exposure_.of_room)) &&
         mask_.suits_fixed() && (!glow_ || glow_->suits_fixed(viewport_.mm_per_pixel)) &&
         painter_.suits_fixed();
}

void Tube::Drawing::operator()(int task, int worker) const {
  const int band = task / strips;
  const int rows = tube->viewport_.size.height;
  tube->draw_strip(*raster, tube->scratch_[worker], tube->surround_.strips()[task % strips],
                   rows * band / bands, rows * (band + 1) / bands, canvas);
}

void Tube::draw_strip(const Raster& raster, Scratch& scratch, StripSpan strip, int first_row,
                      int end_row, const Canvas& canvas) const {
  scratch.lines.begin(viewport_.columns(strip.first, strip.count));
  if (is_lopsided_) scratch.left_lines.begin(scratch.lines.columns());
  scratch.glow.begin();
  if (view_.stance == Stance::kUpright) {
    return draw_rows(raster, scratch, strip, first_row, end_row, canvas.at(strip.first, first_row),
                     canvas.stride);
  }
  // The lowest row of a tile is the leftmost column of its place on the canvas.
  const std::ptrdiff_t stride =
      std::ptrdiff_t{kernels::kStripWidth} * words_in_a_pixel(canvas.encoding);
  for (int row = first_row; row < end_row; row += kTileRows) {
    const int rows = std::min(kTileRows, end_row - row);
    draw_rows(raster, scratch, strip, row, row + rows, scratch.tile.data(), stride);
    const Size tile = {strip.count, rows};
    transpose({tile, &scratch.tile[(rows - 1) * stride], -stride, canvas.encoding},
              {tile.transposed(), canvas.at(canvas.size.width - (row + rows), strip.first),
               canvas.stride, canvas.encoding});
  }
}

void Tube::draw_rows(const Raster& raster, Scratch& scratch, StripSpan strip, int first_row,
                     int end_row, std::uint32_t* pixels, std::ptrdiff_t stride) const {
  const kernels::Columns& columns = scratch.lines.columns();
  for (int row = first_row; row < end_row; ++row, pixels += stride) {
    const std::ptrdiff_t next_row = row + 1 < end_row ? stride : 0;
    if (strip.is_dark && view_.camera.encoding == Encoding::kSrgb) {
      std::fill_n(pixels, strip.count, kOpaqueBlack);
    } else if (is_fixed_) {
      painter_.paint_row(scratch.lines, row, scratch.fixed_light);
      if (!retrace_.empty()) retrace_.add_to_row(row, columns, scratch.fixed_light);
      kernels_.fixed_face(face_at<kernels::Fixed>(scratch, row, strip.first, next_row), columns,
                          scratch.fixed_light, pixels);
    } else {
      painter_.paint_row(scratch.lines, row, scratch.light);
      if (is_lopsided_) repaint_left_side(scratch, row);
      if (!retrace_.empty()) retrace_.add_to_row(row, columns, scratch.light);
      if (raster.impurity > 0) stain(raster, row, columns, scratch.light);
      kernels_.face(face_at<float>(scratch, row, strip.first, next_row), columns, scratch.light,
                    pixels);
    }
  }
}

template <typename Light>
kernels::FaceParamsOf<Light> Tube::face_at(Scratch& scratch, int row, int first_column,
                                           std::ptrdiff_t next_row) const {
  static constexpr kernels::StripRgbOf<Light> kDark{};
  const kernels::Columns& columns = scratch.lines.columns();
  const auto dither_at =
      (scramble(1, static_cast<std::uint64_t>(row)) + first_column) % kDitherPeriod;
  const auto mask = [&] {
    if constexpr (std::is_same_v<Light, float>) {
      return mask_.row(row, first_column, columns.count, scratch.pattern);
    } else {
      return mask_.fixed_row(row, first_column);
    }
  };
  return {
      .output = exposure_.output,
      .red_first = drawing_.canvas.red_first,
      .mixing = exposure_.mixing,
      .mask = mask(),
      .glass = glass_[row],
      .glow = glow_ ? glow_->row_at<Light>(scratch.glow, columns, viewport_.y_mm(row),
                                           viewport_.mm_per_pixel)
                    : kernels::GlowRowOf<Light>{&kDark, &kDark},
      .bezel = surround_.row(row, first_column, as_float(exposure_.of_room)),
      .dither = &kernels::either<Light>(dither_, fixed_dither_)[dither_at],
      .next_row = next_row,
  };
}

void Tube::repaint_left_side(Scratch& scratch, int row) const {
  const kernels::Columns& columns = scratch.lines.columns();
  const auto on_the_left =
      std::lower_bound(columns.x.begin(), columns.x.begin() + columns.count, 0.0F) -
      columns.x.begin();
  if (on_the_left == 0) return;
  left_painter_.paint_row(scratch.left_lines, row, scratch.left_light);
  for (int c = 0; c < 3; ++c)
    std::copy_n(scratch.left_light[c].begin(), on_the_left, scratch.light[c].begin());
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
