// Where a raster's lines fall among the rows and columns of an output: the deflection warp, the
// spot, and the curve of the face. The warp is separable, so each line has the parameters of its
// sweep across the columns, and each row those of its cut through the lines. RowPainter runs them.
#pragma once

#include <span>
#include <vector>

#include "kernels/kernel_set.h"
#include "pipeline/tube/projection.h"
#include "pipeline/tube/raster.h"

namespace flyback {

struct Optics {
  Curvature curvature;
  GunSettings gun;
  Distance distance = Distance::kWhole;
  Triple white = {1, 1, 1};  // Each channel's light at full current, after the gain.
  double gain = 1;
  double line_contrast = 1;
  double defocus_scale = 1;
  float unseen_light = 0;  // A line with less than this is not drawn.
};

// Worked out once for each field. Any number of threads may then read it.
class PaintPlan {
 public:
  // For green. Where the colours are drawn apart, red is `apart` further on, and blue as far back.
  struct LineCut {
    kernels::FixedSweepParams sweep;
    float apart_samples = 0;
    float apart_samples_per_mm = 0;
    kernels::Bowed spot_blur{};
    float most_light = 0;  // After the gain.
  };
  struct RowCut {
    kernels::BeamParams beam;
    float apart_lines = 0;
    kernels::FixedSpotRowParams spots{};
  };
  // Lines that follow one another down the face. A rolling or torn picture has several.
  struct Run {
    int first = 0;
    int count = 0;
    double pitch_mm = 0;
    Rgb<kernels::Quadratic> light_per_ripple;
    Rgb<kernels::Curve> ripple_per_light;
    bool has_ripple = false;
    // How much of the light is drawn with the spot's true profile, and not as a mean and a cosine.
    float spot_share = 0;
    kernels::FixedSpotParams spot;
    float spot_reach = 0;
    std::vector<RowCut> rows;
  };

  // It draws both sides with the focus that this one has.
  explicit PaintPlan(Side side = kRightSide) : side_(side) {}

  // `raster` must stay as it is while rows are painted.
  void prepare(const Raster& raster, const Optics& optics, const Viewport& viewport);

  [[nodiscard]] const Raster& raster() const { return *raster_; }
  [[nodiscard]] std::span<const Run> runs() const {
    return {runs_.data(), static_cast<std::size_t>(run_count_)};
  }
  // By their place in the raster.
  [[nodiscard]] std::span<const LineCut> lines() const { return lines_; }
  [[nodiscard]] kernels::FixedSpotParams spot_of(const Run& run, int index) const {
    kernels::FixedSpotParams spot = run.spot;
    spot.blur = lines_[index].spot_blur;
    return spot;
  }
  [[nodiscard]] bool is_dark(int index) const {
    return lines_[index].most_light < optics_.unseen_light;
  }
  // Nearly enough for the three colours to be drawn together.
  [[nodiscard]] bool is_converged() const { return converged_; }

 private:
  void find_runs();
  void fit_ripple(Run& run) const;
  void fit_spot(Run& run) const;
  void cut_lines(const Run& run);
  // Returns the most, as a variance in lines.
  double blur_spots(const Run& run);
  void fit_spot_reach(Run& run, double most_blur) const;
  void cut_rows(Run& run) const;
  [[nodiscard]] kernels::Bowed between(double centre, double side) const;

  Side side_;
  const Raster* raster_ = nullptr;
  Optics optics_;
  Viewport viewport_;
  double side_mm_ = 1;
  double radial_error_ = 0;
  float roundness_ = 0;
  bool converged_ = true;
  std::vector<Run> runs_;  // Only grows, to keep its rows' memory.
  int run_count_ = 0;
  std::vector<LineCut> lines_;
};

}  // namespace flyback
