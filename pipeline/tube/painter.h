// Draws a raster's lines into rows of output pixels: the deflection warp, the spot, and the curve
// of the face. The warp is separable. Each line is swept across the columns once, into a ring, and
// each row is then cut through the two or three lines under it.
#pragma once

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
};

class Painter {
 public:
  // One thread's rings, for the strip that it is working down.
  class Strip {
   public:
    void begin(const kernels::Columns& columns);
    [[nodiscard]] const kernels::Columns& columns() const { return columns_; }

   private:
    friend class Painter;
    template <typename Light>
    struct RingOf {
      std::vector<kernels::SweptLineOf<Light>> lines;  // A power of two of them.
      std::vector<kernels::SpotLine> spots;            // As many, if the run has them.
      int begin = 0;                                   // The lines that it holds.
      int end = 0;
    };
    using Ring = RingOf<float>;
    kernels::Columns columns_;
    kernels::StripRgb overlapping_{};
    kernels::StripRgb of_spots_{};
    std::vector<Ring> rings_;  // One for each run.
    RingOf<kernels::Fixed> fixed_ring_;
  };

  // `kernels` must outlive it. It draws both sides with the focus that this one has.
  explicit Painter(const kernels::KernelSet& kernels, Side side = kRightSide)
      : kernels_(kernels), side_(side) {}

  // `raster` must stay as it is while rows are painted.
  void prepare(const Raster& raster, const Optics& optics, const Viewport& viewport);
  // Quickest from top to bottom, but any order gives the same light.
  void paint_row(Strip& strip, int row, kernels::StripRgb& light) const;

  // Whether the raster is an ordinary one, which the quicker kernels can paint.
  [[nodiscard]] bool suits_fixed() const;
  void paint_row(Strip& strip, int row, kernels::StripRgbOf<kernels::Fixed>& light) const;

 private:
  // For green. Where the colours are drawn apart, red is `apart` further on, and blue as far back.
  struct LineCut {
    kernels::FixedSweepParams sweep;
    float apart_samples = 0;
    float apart_samples_per_mm = 0;
    kernels::Bowed spot_blur{};
  };
  struct RowCut {
    kernels::BeamParams beam;
    float apart_lines = 0;
    kernels::SpotRowParams spots{};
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
    kernels::SpotParams spot;
    float spot_reach = 0;
    std::vector<RowCut> rows;
  };

  void find_runs();
  void fit_ripple(Run& run) const;
  void fit_spot(Run& run) const;
  void cut_lines(const Run& run);
  void cut_spots(Run& run);
  void cut_rows(Run& run) const;
  [[nodiscard]] kernels::Bowed between(double centre, double side) const;
  void cut_through(Strip& strip, const Strip::Ring& ring, const Run& run, const RowCut& cut,
                   kernels::StripRgb& light) const;
  [[nodiscard]] static kernels::LineRange lines_for(const RowCut& cut,
                                                    const kernels::Columns& columns);
  template <typename Light>
  void cut_beam(const Strip::RingOf<Light>& ring, const kernels::Columns& columns,
                const RowCut& cut, kernels::StripRgbOf<Light>& light) const;
  template <typename Light>
  void fill_ring(Strip::RingOf<Light>& ring, const kernels::Columns& columns, const Run& run,
                 kernels::LineRange lines) const;
  template <typename Light>
  void sweep_line(const kernels::Columns& columns, const Run& run, int line,
                  kernels::SweptLineOf<Light>& swept) const;

  const kernels::KernelSet& kernels_;
  Side side_;
  const Raster* raster_ = nullptr;
  Optics optics_;
  Viewport viewport_;
  double side_mm_ = 1;
  double radial_error_ = 0;
  float roundness_ = 0;
  bool converged_ = true;  // Nearly enough for the three colours to be drawn together.
  std::vector<Run> runs_;  // Only grows, to keep its rows' memory.
  int run_count_ = 0;
  std::vector<LineCut> lines_;
};

}  // namespace flyback
