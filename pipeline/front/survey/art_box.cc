#include "pipeline/front/survey/art_box.h"

#include <cstdlib>

#include "pipeline/base/numbers.h"
#include "pipeline/front/survey/art_sizes.h"

namespace flyback {
namespace {

// Tuning choices. A box's merit is that of its sides and of its size, less what its contents cost.
//
// A side that is plain to see has a merit of 1. Black beyond it may be the art's own, and a side
// with the same colour within and without may be there unseen.
constexpr double kSideAgainstBlack = 0.85;
constexpr double kSideInTheDark = 0.35;
constexpr double kSideUnseen = 0.25;
constexpr double kDarkFootOfAShadow = 0.6;
constexpr double kForAnUncoveredEnd = 0.2;
constexpr double kShareThatShowsASide = 0.3;
constexpr int kVisibleSideCodes = 6;

constexpr double kCommonSize = 1.35;
constexpr double kRareSize = 0.8;
constexpr double kRoundSize = 0.2;

// Foreign cells that it takes in cost less where they may be a pointer or a counter of frames.
// Drawn cells that it leaves out cost less where they may be a title.
constexpr double kMostForForeignCells = 1.1;
constexpr double kMostForAnOverlay = 0.55;
constexpr double kMostForLostCells = 2;
constexpr double kMostForALostTitle = 0.45;
constexpr double kSmallCost = 0.3;

// In cells.
constexpr int kCellsOfAnOverlay = 250;
constexpr int kCornersOfAWindow = 8;
constexpr int kEndCells = 3;
constexpr int kWidestPadding = 8;  // Of both sides, like the next.
constexpr int kWidestBands = 16;   // A console's own black ones.
constexpr int kMostCutShort = 2;   // Of a rare size. A common one may lack that on each side.
constexpr int kLinesTried = 5;     // On each side, for art of no known size.

// The sides of boxes that face one way. Lines are the grid's across that way, from 0 to its cells.
class Sides {
 public:
  enum Facing { kLeft, kRight, kUp, kDown };

  Sides(const CellMap& map, const Luma& frame, Facing facing)
      : is_upright_(facing == kLeft || facing == kRight),
        outward_(facing == kLeft || facing == kUp ? -1 : 1),
        lines_(is_upright_ ? map.grid().across.cells : map.grid().down.cells) {
    const auto pixels_at = [&](const GridAxis& axis, int pixels, bool is_crossed, int beyond) {
      std::vector<int> places(axis.cells);
      for (int cell = 0; cell < axis.cells; ++cell) {
        const double at = axis.edge(cell) + axis.pitch / 2 +
                          (is_crossed ? outward_ * (axis.pitch / 2 + beyond - 0.5) : 0);
        places[cell] = std::clamp(floor_to_int(at), 0, pixels - 1);
      }
      return places;
    };
    // A window's frame may be one pixel wide, and a scaler may have blurred the first.
    std::array<std::vector<int>, 2> columns;
    std::array<std::vector<int>, 2> rows;
    for (int i = 0; i < 2; ++i) {
      columns[i] = pixels_at(map.grid().across, frame.size().width, is_upright_, i + 1);
      rows[i] = pixels_at(map.grid().down, frame.size().height, !is_upright_, i + 1);
    }
    const auto beyond = [&](int i, int x, int y) { return frame.row(rows[i][y])[columns[i][x]]; };
    seen_ = CellCount(map.grid().size(), [&](int x, int y) {
      const int within = map.cells().row(y)[x];
      return std::max(std::abs(beyond(0, x, y) - within), std::abs(beyond(1, x, y) - within)) >=
             kVisibleSideCodes;
    });
    plain_ = CellCount(map.grid().size(), [&](int x, int y) {
      const int before =
          is_upright_ ? beyond(1, x, std::max(y - 1, 0)) : beyond(1, std::max(x - 1, 0), y);
      return std::abs(beyond(1, x, y) - before) < kVisibleSideCodes;
    });
    black_ = CellCount(map.grid().size(), [&](int x, int y) {
      return std::max(beyond(0, x, y), beyond(1, x, y)) <= kBrightestBlack;
    });
  }

  struct Side {
    double merit = 0;
    bool is_seen = false;
  };

  // On this line, over so many cells from the first.
  [[nodiscard]] Side at(int line, int first, int count) const {
    const int beyond_the_frame = outward_ < 0 ? -line : line - lines_;
    if (beyond_the_frame >= 0) return {1 - 0.01 * beyond_the_frame, true};
    const Box cells = cells_within(line, first, count);
    const double seen = 1.0 * seen_.in(cells) / count;
    const double black = 1.0 * black_.in(cells) / count;
    const double clarity = 0.8 * std::min(seen / kShareThatShowsASide, 1.0) + 0.2 * seen;
    const double merit = clarity * (1 - (1 - kSideAgainstBlack) * black) +
                         (1 - clarity) * std::lerp(kSideUnseen, kSideInTheDark, black);
    // A sliver of a window's frame may be all that there is beyond it.
    if (beyond_the_frame == -1) return {std::max(merit, kSideAgainstBlack), true};
    return {merit, seen >= kShareThatShowsASide};
  }

  [[nodiscard]] bool is_black_beyond(int line, int first, int count) const {
    return black_.in(cells_within(line, first, count)) == count;
  }

  // Whether it can be seen, against one colour all along.
  [[nodiscard]] bool is_along_a_bar(int line, int first, int count) const {
    return plain_.in(cells_within(line, first, count)) > 0.95 * count &&
           at(line, first, count).is_seen;
  }

  // The core's own, the first few outward from there that can be seen, and the frame's.
  [[nodiscard]] std::vector<int> lines_from(int line, int first, int count) const {
    const int last = outward_ < 0 ? 0 : lines_;
    std::vector<int> lines = {line, last};
    for (line -= outward_; line != last && std::ssize(lines) < kLinesTried + 2; line += outward_) {
      if (at(line, first, count).is_seen) lines.push_back(line);
    }
    return lines;
  }

 private:
  [[nodiscard]] Box cells_within(int line, int first, int count) const {
    const int cell = outward_ < 0 ? line : line - 1;
    return is_upright_ ? Box{cell, first, {1, count}} : Box{first, cell, {count, 1}};
  }

  bool is_upright_;
  int outward_;
  int lines_;
  CellCount seen_;   // Cells that differ from the pixels just beyond them.
  CellCount plain_;  // Cells where those are as they were for the cell before.
  CellCount black_;  // Cells with black there.
};

double merit_of_size(Size size, Fame fame) {
  // Where nothing tells the NES's 240 rows from 224, they are what most emulators show.
  if (size == Size{256, 240}) return kCommonSize + 0.05;
  if (fame != Fame::kUnknown) return fame == Fame::kCommon ? kCommonSize : kRareSize;
  const auto is_round = [](int side) { return side % 8 == 0 || side % 10 == 0; };
  return kRoundSize * ((is_round(size.width) ? 0.5 : 0) + (is_round(size.height) ? 0.5 : 0));
}

class BoxSearch {
 public:
  BoxSearch(const CellMap& map, const Luma& frame)
      : map_(map),
        core_(map.core()),
        left_(map, frame, Sides::kLeft),
        right_(map, frame, Sides::kRight),
        up_(map, frame, Sides::kUp),
        down_(map, frame, Sides::kDown) {}

  void try_size(Size size) {
    const Fame fame = fame_of(size);
    const Size room = map_.grid().size();
    const int most_short = fame == Fame::kCommon ? 2 * kMostCutShort : kMostCutShort;
    if (size.width > room.width + most_short || size.height > room.height + most_short) return;
    const std::vector<int> lefts = places_for(size.width, core_.left, core_.right(), room.width);
    const std::vector<int> tops = places_for(size.height, core_.top, core_.bottom(), room.height);
    if (lefts.empty() || tops.empty()) return;
    // The best column for a row, and the best row for that, twice over.
    ArtBox best = weighed({lefts[lefts.size() / 2], tops[tops.size() / 2], size}, fame);
    for (int round = 0; round < 2; ++round) {
      for (const int top : tops) keep_better(best, weighed({best.cells.left, top, size}, fame));
      for (const int left : lefts) keep_better(best, weighed({left, best.cells.top, size}, fame));
    }
    keep_better(best_, best);
    if (fame == Fame::kCommon && best.sides_seen == 4 &&
        cost_of_contents(best.cells) < kSmallCost &&
        (!plainly_common_ || area_of(size) < area_of(plainly_common_->cells.size)))
      plainly_common_ = best;
  }

  void try_lines_that_can_be_seen() {
    const auto [width, height] = core_.size;
    for (const int left : left_.lines_from(core_.left, core_.top, height)) {
      for (const int right : right_.lines_from(core_.right(), core_.top, height)) {
        for (const int top : up_.lines_from(core_.top, core_.left, width)) {
          for (const int bottom : down_.lines_from(core_.bottom(), core_.left, width)) {
            const Size size = {right - left, bottom - top};
            keep_better(best_, weighed({left, top, size}, fame_of(size)));
          }
        }
      }
    }
  }

  [[nodiscard]] ArtBox result() const {
    if (const std::optional<ArtBox> inner = within_padding(best_)) return *inner;
    // A window that is larger than its game may happen to have a known size too.
    if (!plainly_common_) return best_;
    const Size inner = plainly_common_->cells.size;
    const Size outer = best_.cells.size;
    return std::max(outer.width - inner.width, outer.height - inner.height) > kWidestBands
               ? *plainly_common_
               : best_;
  }

 private:
  static int area_of(Size size) { return size.width * size.height; }

  static void keep_better(ArtBox& best, const ArtBox& other) {
    if (other.merit > best.merit) best = other;
  }

  // Where so many cells may begin, if they are to hold all but a little of the core.
  static std::vector<int> places_for(int cells, int core_begin, int core_end, int room) {
    const int slack = std::max((core_end - core_begin) / 5, kMostCutShort);
    const int most_beyond = std::max(cells - room, kMostCutShort);
    std::vector<int> places;
    for (int first = std::max(core_end - slack - cells, -most_beyond);
         first <= std::min(core_begin + slack, room + most_beyond - cells); ++first)
      places.push_back(first);
    return places;
  }

  // A thin edge of the art's own colour cannot be seen, but the size gives it away.
  [[nodiscard]] std::optional<ArtBox> within_padding(const ArtBox& outer) const {
    const Box& box = outer.cells;
    if (fame_of(box.size) != Fame::kUnknown) return std::nullopt;
    for (int across = 0; across <= kWidestPadding; ++across) {
      for (int down = 0; down <= kWidestPadding; ++down) {
        const Size size = {box.size.width - across, box.size.height - down};
        if (fame_of(size) != Fame::kCommon) continue;
        const Box inner = {box.left + across / 2, box.top + down / 2, size};
        if (cost_of_contents(inner) < cost_of_contents(box) + kSmallCost)
          return ArtBox{inner, outer.merit, outer.sides_seen};
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] double cost_of_contents(const Box& box, bool is_common = false) const {
    const Box inner = inset(box, 2);
    const double foreign = map_.foreign().in(inner)-map_.foreign().in(overlap(inner, core_));
    // A corner on the box's top or left side is marked in the cell within it, and on the others
    // in the cell beyond.
    const Box reach = {box.left, box.top, {box.size.width + 1, box.size.height + 1}};
    const int drawn = map_.drawn().in(core_);
    // Once a whole screenshot has been scaled, a title's letters may be soft enough to pass as
    // drawn.
    const int in_the_title = is_common && up_.is_along_a_bar(box.top, box.left, box.size.width)
                                 ? map_.drawn().in(overlap({0, 0, {core_.right(), box.top}}, core_))
                                 : 0;
    const int lost = drawn - map_.drawn().in(overlap(reach, core_)) - in_the_title;
    const auto share_of_most = [drawn](int cells) {
      const double counted = std::max(cells - kCornersOfAWindow, 0);
      return counted / (counted + 10 + drawn / 100.0);
    };
    const double most_for_foreign =
        is_common && foreign < kCellsOfAnOverlay ? kMostForAnOverlay : kMostForForeignCells;
    return most_for_foreign * foreign / (foreign + 10) + kMostForLostCells * share_of_most(lost) +
           kMostForALostTitle * share_of_most(in_the_title);
  }

  [[nodiscard]] ArtBox weighed(const Box& box, Fame fame) const {
    const auto [width, height] = box.size;
    ArtBox art = {box,
                  merit_of_size(box.size, fame) - cost_of_contents(box, fame == Fame::kCommon)};
    for (const Sides::Side side :
         {left_.at(box.left, box.top, height), right_.at(box.right(), box.top, height),
          up_.at(box.top, box.left, width), down_.at(box.bottom(), box.left, width)}) {
      art.merit += side.merit;
      art.sides_seen += side.is_seen ? 1 : 0;
    }
    // A title bar is as wide as the window, so a box that sticks out has ends that it does not
    // cover.
    for (const int end : {box.left, box.right() - kEndCells})
      art.merit -= up_.at(box.top, end, kEndCells).is_seen ? 0 : kForAnUncoveredEnd;
    // A window that stands clear of the frame's sides is clear of its foot too.
    const int rows = map_.grid().down.cells;
    if (box.bottom() >= rows - 1 && box.left > kEndCells &&
        down_.is_black_beyond(rows - 1, box.left, width))
      art.merit -= 1 - kDarkFootOfAShadow;
    // All else being equal, it is the smaller, with the core in its middle.
    art.merit -= 2e-4 * (width + height) +
                 2e-5 * (std::abs(box.left + box.right() - core_.left - core_.right()) +
                         std::abs(box.top + box.bottom() - core_.top - core_.bottom()));
    return art;
  }

  const CellMap& map_;
  Box core_;
  Sides left_;
  Sides right_;
  Sides up_;
  Sides down_;
  ArtBox best_ = {{}, -HUGE_VAL};
  std::optional<ArtBox> plainly_common_;  // The smallest.
};

}  // namespace

ArtBox likeliest_art_box(const CellMap& map, const Luma& frame) {
  BoxSearch search(map, frame);
  for (const Size size : known_sizes()) search.try_size(size);
  search.try_lines_that_can_be_seen();
  return search.result();
}

}  // namespace flyback
