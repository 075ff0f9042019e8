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
  bool close_up = false;
  Triple white = {1, 1, 1};  // Each channel's light at full current.
};

class Painter {
 public:
  // Narrow enough for the lines in use to stay in the first-level cache.
  static constexpr int kStripWidth = kernels::kMostSweptColumns;

  // One thread's rings, for the strip that it is working down.
  class Strip {
   public:
    void begin(int first_column, int columns);

   private:
    friend class Painter;
    struct Ring {
      Plane rows;
      int capacity = 0;
      int begin = 0;  // The lines that it holds.
      int end = 0;
    };
    int first_column_ = 0;
    int columns_ = 0;
    std::vector<Ring> rings_;  // One for each run.
  };

  // `kernels` must outlive it.
  explicit Painter(const kernels::KernelSet& kernels) : kernels_(kernels) {}

  // `raster` must stay as it is while rows are painted.
  void prepare(const Raster& raster, const Optics& optics, const Viewport& viewport);
  // Quickest from top to bottom, but any order gives the same light.
  void paint_row(Strip& strip, int row, Rgb<float*> light) const;

 private:
  // a + b x^2, with x across the viewer's plane.
  struct Even {
    double a = 0;
    double b = 0;
  };
  struct Blur {
    double widest = 1;
    Even inverse_width;
  };
  struct LineCut {
    double face_scale = 1;  // At the line's middle.
    Blur blur;
    Even ripple_gain;
  };
  struct RowCut {
    Even position;
    float stray_lines = 0;  // Of red, downward.
    Blur blur;
  };
  // Lines that follow one another down the face. A rolling or torn picture has several.
  struct Run {
    int first = 0;
    int count = 0;
    double pitch_mm = 0;
    Rgb<kernels::Quadratic> flatness;
    bool has_ripple = false;
    std::vector<RowCut> rows;
  };

  void find_runs();
  void fit_ripple(Run& run) const;
  void cut_lines(const Run& run);
  void cut_rows(Run& run) const;
  [[nodiscard]] Blur blur_between(double centre_width, double side_width) const;
  void fill_ring(Strip::Ring& ring, const Strip& strip, const Run& run,
                 kernels::LineRange lines) const;
  void sweep_line(const Strip& strip, const Run& run, int line, Plane& ring, int slot) const;

  const kernels::KernelSet& kernels_;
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
