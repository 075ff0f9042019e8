// A tube as one size of output sees it: its optics, mask, glass and surround. Nothing in it changes
// from one field to the next.
#pragma once

#include "pipeline/tube/exposure.h"
#include "pipeline/tube/paint_plan.h"
#include "pipeline/tube/shadow_mask.h"
#include "pipeline/tube/surround.h"

namespace flyback {

// How many of an output's pixels the picture's height would cover, at the scale of its middle.
double rows_of_picture(const Settings& settings, Point picture_mm, Size size, const View& view);

class Tube {
 public:
  // `kernels` must outlive it.
  Tube(const kernels::KernelSet& kernels, const Settings& settings, const Raster& raster, Size size,
       const View& view);
  [[nodiscard]] bool suits(const Settings& settings, const Raster& raster, Size size,
                           const View& view) const;

  [[nodiscard]] static bool has_glow(const TubeSettings& tube) {
    return tube.halation > 0 || tube.diffusion > 0 || tube.bezel;
  }

  [[nodiscard]] const TunedTube& tuned() const { return tuned_; }
  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] const Outline& outline() const { return outline_; }
  [[nodiscard]] const Viewport& viewport() const { return viewport_; }
  [[nodiscard]] const Exposure& exposure() const { return exposure_; }
  [[nodiscard]] const Optics& optics() const { return optics_; }
  [[nodiscard]] const ShadowMask& mask() const { return mask_; }
  [[nodiscard]] const Surround& surround() const { return surround_; }
  [[nodiscard]] const kernels::GlassRow& glass(int row) const { return glass_[row]; }

  // What degaussing does to a row of light.
  void stain(const Raster& raster, int row, const kernels::Columns& columns,
             kernels::StripRgb& light) const;
  // The point of the picture that is seen at a pixel, as shares of it from its top left.
  [[nodiscard]] Point picture_point(Point pixel) const;

 private:
  [[nodiscard]] kernels::GlassRow glass_at(int row) const;
  [[nodiscard]] double damper_shadow(int row) const;

  TunedTube tuned_;
  const TubeSettings& settings_ = tuned_.tube;
  PhosphorSettings phosphor_;
  double temperature_k_;
  Point picture_mm_;
  double line_pitch_mm_;
  View view_;
  Outline outline_;
  Viewport viewport_;
  Exposure exposure_;
  Optics optics_;
  ShadowMask mask_;
  Surround surround_;
  std::vector<kernels::GlassRow> glass_;  // For each row.
};

}  // namespace flyback
