#pragma once

#include "pipeline/tube/paint_plan.h"

namespace flyback {

// The slanting lines that the beam draws on its way back to the top, if blanking fails to cut it
// off. A healthy monitor has none, so they are drawn plainly, without a kernel.
class RetraceLines {
 public:
  // `raster` must stay as it is while rows are painted.
  void prepare(const Raster& raster, const Optics& optics, const Viewport& viewport);
  [[nodiscard]] bool empty() const { return lit_.empty(); }
  template <typename Light>
  void add_to_row(int row, const kernels::Columns& columns,
                  kernels::StripRgbOf<Light>& light) const;

 private:
  const Raster* raster_ = nullptr;
  Curvature curvature_;
  Viewport viewport_;
  double sigma_mm_ = 1;
  double peak_over_mean_ = 1;
  std::vector<int> lit_;
};

}  // namespace flyback
