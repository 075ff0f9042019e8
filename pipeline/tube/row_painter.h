// Paints rows of light down one strip of the output, as a PaintPlan says. Each line is swept across
// the strip once, into a ring, and each row is then cut through the two or three lines under it.
#pragma once

#include "pipeline/tube/paint_plan.h"

namespace flyback {

// Holds its own rings, so each thread needs one.
class RowPainter {
 public:
  // `kernels` must outlive it.
  explicit RowPainter(const kernels::KernelSet& kernels) : kernels_(kernels) {}

  // Both must stay as they are while rows are painted.
  void begin(const PaintPlan& plan, const kernels::Columns& columns);
  [[nodiscard]] const kernels::Columns& columns() const { return *columns_; }
  // Quickest from top to bottom, but any order gives the same light.
  void paint(int row, kernels::StripRgb& light);
  // For a plan that why_light_needs_floats() has passed. Other columns may be left as they are.
  void paint(int row, kernels::ColumnRange wanted, kernels::StripRgbOf<kernels::Fixed>& light);

 private:
  using Run = PaintPlan::Run;
  using RowCut = PaintPlan::RowCut;

  template <typename Light>
  struct RingOf {
    std::vector<kernels::SweptLineOf<Light>> lines;  // A power of two of them.
    std::vector<kernels::SpotLineOf<Light>> spots;   // As many, if the run has them.
    int begin = 0;                                   // The lines that it holds.
    int end = 0;
  };

  // Returns false, and leaves `light` alone, if no light of the run reaches the row.
  template <typename Light>
  bool paint_run(RingOf<Light>& ring, const Run& run, int row, kernels::ColumnRange wanted,
                 kernels::StripRgbOf<Light>& light) const;
  [[nodiscard]] bool is_dark(const Run& run, int line) const;
  [[nodiscard]] kernels::LineRange lines_for(const Run& run, const RowCut& cut) const;
  template <typename Light>
  void cut_beam(const RingOf<Light>& ring, const RowCut& cut, kernels::ColumnRange wanted,
                kernels::StripRgbOf<Light>& light) const;
  template <typename Light>
  void fill_ring(RingOf<Light>& ring, const Run& run, kernels::LineRange lines) const;
  template <typename Light>
  void sweep_line(const Run& run, int line, kernels::SweptLineOf<Light>& swept) const;

  kernels::StripRgb overlapping_{};
  const kernels::KernelSet& kernels_;
  const PaintPlan* plan_ = nullptr;
  const kernels::Columns* columns_ = nullptr;
  std::vector<RingOf<float>> rings_;  // One for each run.
  RingOf<kernels::Fixed> fixed_ring_;
};

}  // namespace flyback
