// Light that the glass scatters: diffusion over a millimetre or two, and halation over many. It is
// smooth, so it is worked out on a coarse grid, from a coarse copy of the raster.
#pragma once

#include "pipeline/base/worker_pool.h"
#include "pipeline/tube/painter.h"

namespace flyback {

class Glow {
 public:
  // One thread's two rows of the grid, widened to the columns of its strip.
  class Strip {
   public:
    void begin(int first_column, int columns);
    [[nodiscard]] kernels::GlowRows rows() const;

   private:
    friend class Glow;
    int first_column_ = 0;
    int columns_ = 0;
    std::array<int, 2> held_ = {-1, -1};  // Even and odd rows of the grid.
    int above_ = 0;
    float toward_below_ = 0;
    Plane rows_ = Plane(Painter::kStripWidth, 6);
  };

  // `kernels` must outlive it. `extent_mm` is all that the glow can reach, in the viewer's plane.
  Glow(const kernels::KernelSet& kernels, const TubeSettings& tube, Point extent_mm);

  void gather(const Raster& raster, WorkerPool& pool);
  // Makes strip.rows() those for this row of the output.
  void move_to(Strip& strip, const Viewport& output, int row) const;

 private:
  void coarsen(const Raster& raster, WorkerPool& pool);
  void blur(int channel);
  void widen(Strip& strip, const Viewport& output, int grid_row) const;

  const kernels::KernelSet& kernels_;
  Optics optics_;
  Viewport grid_;
  std::vector<float> halation_taps_;
  std::array<float, 2> blend_{};  // Diffusion and halation, as shares of the glow.

  Raster coarse_;
  Plane sums_;  // Two rows for each thread.
  std::vector<float> box_down_;
  std::vector<float> box_across_;
  Painter painter_;
  Painter::Strip painter_strip_;
  // For each channel: the sharp grid, the grid blurred both ways, and between them, with dark rows
  // around it, the grid blurred across.
  Rgb<Plane> stages_;
  Rgb<Plane> glow_;
};

}  // namespace flyback
