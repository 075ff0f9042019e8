// Light that the glass scatters: diffusion over a millimetre or two, and halation over many. It is
// smooth, so it is worked out on a coarse grid, from a coarse copy of the raster.
#pragma once

#include "pipeline/tube/row_painter.h"

namespace flyback {

class Glow {
 public:
  // One thread's two rows of the grid, widened to the columns of its strip.
  class Strip {
   public:
    void begin() { held_ = {-1, -1}; }

   private:
    friend class Glow;
    std::array<int, 2> held_ = {-1, -1};  // Even and odd rows of the grid.
    std::array<kernels::SweptLine, 2> rows_{};
    std::array<kernels::SweptLineOf<kernels::Fixed>, 2> fixed_rows_{};
  };

  // `kernels` must outlive it. `extent_mm` is all that the glow can reach, in the viewer's plane.
  Glow(const kernels::KernelSet& kernels, const TubeSettings& tube, Point extent_mm, double gain);

  void gather(const Raster& coarse);
  // At this height in the viewer's plane, for columns `step_mm` apart. Valid until the next call.
  template <typename Light>
  kernels::GlowRowOf<Light> row_at(Strip& strip, const kernels::Columns& columns, double y_mm,
                                   double step_mm) const;
  [[nodiscard]] double cells_per_mm() const { return cells_per_mm_; }

 private:
  void blur(int channel);

  const kernels::KernelSet& kernels_;
  Optics optics_;
  Viewport grid_;
  double cells_per_mm_ = 1;
  std::vector<float> halation_taps_;
  std::array<float, 2> blend_{};  // Diffusion and halation, as shares of the glow.

  kernels::Columns columns_;
  PaintPlan plan_;
  RowPainter painter_;
  // For each channel: the sharp grid, the grid blurred both ways, and between them, with dark rows
  // around it, the grid blurred across.
  Rgb<Plane> stages_;
  Rgb<Plane> glow_;
};

}  // namespace flyback
