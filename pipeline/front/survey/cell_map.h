// A grid laid over a whole frame, with what each cell says of it. The cells are recovered and
// enlarged again. Where that gives the frame back they are art, or blank; where it does not, they
// hold something that was not drawn on this grid, such as a title bar's text.
#pragma once

#include <algorithm>
#include <vector>

#include "pipeline/front/pixel_grid.h"
#include "pipeline/front/survey/art_likeness.h"

namespace flyback {

// Counts the marked cells in any box, at once. A box may reach beyond the cells.
class CellCount {
 public:
  CellCount() = default;
  template <typename IsMarked>
  CellCount(Size size, const IsMarked& is_marked)
      : size_(size), sums_(static_cast<std::size_t>(size.width + 1) * (size.height + 1)) {
    for (int y = 0; y < size.height; ++y) {
      int* sums = &sums_[std::ptrdiff_t{y + 1} * (size.width + 1) + 1];
      for (int x = 0, in_row = 0; x < size.width; ++x) {
        in_row += is_marked(x, y) ? 1 : 0;
        sums[x] = sums[x - size.width - 1] + in_row;
      }
    }
  }

  [[nodiscard]] int in(const Box& box) const {
    return before(box.right(), box.bottom()) - before(box.left, box.bottom()) -
           before(box.right(), box.top) + before(box.left, box.top);
  }

 private:
  [[nodiscard]] int before(int x, int y) const {
    return sums_[std::ptrdiff_t{std::clamp(y, 0, size_.height)} * (size_.width + 1) +
                 std::clamp(x, 0, size_.width)];
  }

  Size size_;
  std::vector<int> sums_;
};

class CellMap {
 public:
  // `seen` is where the grid was found. How well it fits there says how noisy the frame is.
  CellMap(const Luma& frame, const PixelGrid& seen, Cells kind);

  // Of every cell whose centre is in the frame.
  [[nodiscard]] const PixelGrid& grid() const { return grid_; }
  [[nodiscard]] const Luma& cells() const { return cells_; }
  [[nodiscard]] Box whole() const { return {0, 0, grid_.size()}; }

  // Cells at a corner in the art. Straight lines have none, and a window is full of those.
  [[nodiscard]] const CellCount& drawn() const { return drawn_; }
  [[nodiscard]] const CellCount& foreign() const { return foreign_; }
  // The box with the most of the first for the fewest of the second. Plain parts of the art may
  // lie outside it.
  [[nodiscard]] const Box& core() const { return core_; }
  // Whether the cells of this box, enlarged, are what the frame has there.
  [[nodiscard]] bool gives_the_frame_back(const Box& box) const;

  [[nodiscard]] PixelGrid grid_of(const Box& box) const;
  [[nodiscard]] Box cells_of(const PixelGrid& part) const;

 private:
  void mark(const Luma& misfits, const Box& seen);
  [[nodiscard]] Box grown_core(Box box) const;

  PixelGrid grid_;
  Luma cells_;
  CellCount drawn_;
  CellCount foreign_;
  CellCount lossy_;
  Box core_;
};

}  // namespace flyback
