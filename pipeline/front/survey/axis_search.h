// Looks for a pixel grid along the rows of a frame.
//
// Steps in brightness fall on the cells' edges, and bends on their centres, so both beat at the
// grid's pitch. So do tiles, text and compression's blocks. A beat is therefore only a candidate,
// and the test is whether its cells, enlarged again, give the rows back, while the same cells
// shifted by half their pitch do not.
#pragma once

#include "pipeline/front/pixel_grid.h"
#include "pipeline/front/survey/beats.h"
#include "pipeline/front/survey/luma.h"

namespace flyback {

class AxisSearch {
 public:
  AxisSearch(const Luma& luma, const Box& content);

  // In codes squared.
  struct Fit {
    GridAxis axis;
    double misfit = 0;  // Of a pixel, for each degree of freedom that the cells leave.
    double step = 0;    // From one cell to the next.
    // A graphics card with sRGB textures blends light, and not codes.
    bool is_blended_in_light = false;

    [[nodiscard]] bool is_crisp() const {
      return axis.enlarger == Enlarger::kSharp && misfit < 0.015 * step;
    }
  };

  // The coarsest grid that explains the rows, over the whole cells of the content. One that is
  // expected, from another frame, is taken at once if it fits closely.
  [[nodiscard]] std::optional<Fit> find(
      const std::optional<GridAxis>& expected = std::nullopt) const;
  [[nodiscard]] Fit with_best_enlarger(GridAxis axis) const;

 private:
  static constexpr int kRowsTried = 48;
  using Column = std::array<float, kRowsTried>;

  void take_profiles(const Luma& luma, const Box& content);
  void take_busiest_rows(const Luma& luma, const Box& content);
  [[nodiscard]] GridAxis cells_over_content(double pitch, double an_edge) const;
  [[nodiscard]] std::vector<GridAxis> candidates() const;
  [[nodiscard]] bool explains_the_rows(const Fit& fit) const;
  [[nodiscard]] Fit fit_of(const GridAxis& axis, bool in_light = false) const;

  int begin_;
  int end_;
  // Sums over the rows, from column begin_ + 1 on: from the column before, and about the column.
  std::vector<float> steps_;
  std::vector<float> bends_;
  std::vector<Column> columns_;  // The frame's whole width.
  std::vector<Column> light_;    // Their squares, which is near enough.
};

}  // namespace flyback
