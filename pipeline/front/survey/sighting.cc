#include "pipeline/front/survey/sighting.h"

#include <algorithm>
#include <cstdlib>

#include "pipeline/base/numbers.h"
#include "pipeline/front/survey/art_box.h"
#include "pipeline/front/survey/art_likeness.h"
#include "pipeline/front/survey/art_sizes.h"
#include "pipeline/front/survey/axis_search.h"

namespace flyback {
namespace {

// Tuning choices.
constexpr double kLongestCell = 3.5;  // Over its width. 640x200 on a 4:3 face has 2.4.
constexpr int kLeastCoreSide = 8;
constexpr int kDrawnCellsForAnOverlaysOne = 8;
constexpr int kForeignCellsOfAWindow = 8;
constexpr double kLeastShareOfADesktop = 0.15;

struct Shares {
  double left, top, right, bottom;
};
// Clear of most that is round a game, and beside a panel on either side.
constexpr auto kInnerParts = std::to_array<Shares>({{0.04, 0.18, 0.96, 0.92},
                                                    {0.25, 0.3, 0.75, 0.75},
                                                    {0.04, 0.18, 0.5, 0.75},
                                                    {0.5, 0.18, 0.96, 0.75}});

Box box_between(double left, double top, double right, double bottom) {
  return {round_to_int(left),
          round_to_int(top),
          {round_to_int(right) - round_to_int(left), round_to_int(bottom) - round_to_int(top)}};
}

Box share_of(const Box& box, const Shares& shares) {
  const auto [width, height] = box.size;
  return box_between(box.left + shares.left * width, box.top + shares.top * height,
                     box.left + shares.right * width, box.top + shares.bottom * height);
}

Box pixels_of(const PixelGrid& grid, Size frame) {
  return overlap(
      box_between(grid.across.begin, grid.down.begin, grid.across.end(), grid.down.end()),
      {0, 0, frame});
}

// Between the innermost lines that run all the way across, near the top and the bottom.
std::optional<Box> between_bars(const Luma& frame, const Box& content) {
  constexpr int kWidestFrame = 12;
  constexpr int kVisibleLine = 6;
  const Box middle = share_of(content, {0.2, 0.25, 0.8, 0.9});
  const auto has_line_above = [&](int y) {
    int steps = 0;
    for (int x = middle.left; x < middle.right(); ++x)
      steps += std::abs(frame.row(y)[x] - frame.row(y - 1)[x]) >= kVisibleLine ? 1 : 0;
    return 10 * steps >= 9 * middle.size.width;
  };
  int top = middle.top;
  while (top > content.top && !has_line_above(top)) --top;
  int bottom = middle.bottom();
  while (bottom < content.bottom() && !has_line_above(bottom)) ++bottom;
  if (top == content.top && bottom == content.bottom()) return std::nullopt;
  const Box columns = inset(content, kWidestFrame);
  return Box{columns.left, top + 1, {columns.size.width, bottom - top - 2}};
}

// Whether the second lies on the first's lines.
bool continues(const PixelGrid& grid, const PixelGrid& part) {
  const auto continues_along = [](const GridAxis& one, const GridAxis& other) {
    const auto is_an_edge = [&](double at) {
      return std::abs(std::remainder(at - one.begin, one.pitch)) < 0.05;
    };
    return one.enlarger == other.enlarger && std::abs(one.pitch / other.pitch - 1) < 1e-3 &&
           is_an_edge(other.begin) && is_an_edge(other.end());
  };
  return continues_along(grid.across, part.across) && continues_along(grid.down, part.down);
}

bool reaches_every_edge(const PixelGrid& grid, Size frame) {
  const auto spans = [](const GridAxis& axis, int pixels) {
    return axis.begin < 1.5 * axis.pitch && axis.end() > pixels - 1.5 * axis.pitch;
  };
  return spans(grid.across, frame.width) && spans(grid.down, frame.height);
}

bool has_a_known_size(const Sighting& sighting) {
  return sighting.boxed && fame_of(sighting.boxed->size()) != Fame::kUnknown;
}

struct Lattice {
  PixelGrid grid;
  Cells cells = Cells::kSoft;
};

// What a lattice makes of the whole frame.
struct Reading {
  Lattice lattice;
  CellMap map;
  ArtBox box;
};

class ArtSearch {
 public:
  ArtSearch(const Luma& frame, const Box& content, const Foreknowledge& known)
      : frame_(frame), content_(content), known_(known) {}

  std::optional<Sighting> sighting_from(const Box& part) {
    const std::optional<Reading> reading = read_with(lattice_in(part, known_.earlier));
    if (!reading) return std::nullopt;
    const auto& [lattice, map, box] = *reading;
    if ((part == content_ && !is_in_a_window(*reading)) ||
        (known_.earlier != nullptr && continues(known_.earlier->seen, lattice.grid)))
      return judged(*reading, lattice.cells);
    // The grid is measured again over all of the art, and nothing else.
    const Box art = inset(overlap(box.cells, inset(map.core(), -kLeastCoreSide)), 2);
    const std::optional<Lattice> closer =
        lattice_in(pixels_of(map.grid_of(art), frame_.size()), nullptr);
    std::optional<Sighting> sighting;
    if (closer && continues(lattice.grid, closer->grid)) {
      sighting = judged(*reading, closer->cells);
    } else if (const std::optional<Reading> second = read_with(closer)) {
      sighting = judged(*second, second->lattice.cells);
    }
    if (sighting && (sighting->is_in_a_window || has_a_known_size(*sighting))) return sighting;
    // A grid that only a part of the picture bears out needs a known size to vouch for it.
    sighting = judged(*reading, lattice.cells);
    return sighting && has_a_known_size(*sighting) ? sighting : std::nullopt;
  }

 private:
  std::optional<Lattice> lattice_in(const Box& part, const Sighting* earlier) {
    if (part.size.width <= 0 || part.size.height <= 0) return std::nullopt;
    const auto expected = [&](GridAxis PixelGrid::*axis) {
      return earlier != nullptr ? std::optional(earlier->seen.*axis) : std::nullopt;
    };
    const std::optional<AxisSearch::Fit> across =
        AxisSearch(frame_, part).find(expected(&PixelGrid::across));
    if (!across) return std::nullopt;
    if (!columns_) columns_ = frame_.transposed();
    const std::optional<AxisSearch::Fit> down =
        AxisSearch(*columns_, transposed(part)).find(expected(&PixelGrid::down));
    if (!down || std::abs(std::log(across->axis.pitch / down->axis.pitch)) > std::log(kLongestCell))
      return std::nullopt;
    return Lattice{{across->axis, down->axis},
                   across->is_crisp() && down->is_crisp() ? Cells::kCrisp : Cells::kSoft};
  }

  std::optional<Reading> read_with(const std::optional<Lattice>& lattice) {
    if (!lattice || std::any_of(tried_.begin(), tried_.end(), [&](const PixelGrid& grid) {
          return continues(grid, lattice->grid);
        }))
      return std::nullopt;
    CellMap map(frame_, lattice->grid, lattice->cells);
    tried_.push_back(lattice->grid);
    if (std::min(map.core().size.width, map.core().size.height) < kLeastCoreSide)
      return std::nullopt;
    const ArtBox box = likeliest_art_box(map, frame_);
    return Reading{*lattice, std::move(map), box};
  }

  [[nodiscard]] bool is_in_a_window(const Reading& reading) const {
    if (known_.is_a_window) return true;
    const Box near = inset(reading.box.cells, -2);
    // The sharp end of a smooth enlargement upsets the cells of a plain border too.
    if (overlap(pixels_of(reading.map.grid_of(near), frame_.size()), content_) == content_)
      return false;
    const CellCount& foreign = reading.map.foreign();
    return foreign.in(reading.map.whole()) - foreign.in(near) >= kForeignCellsOfAWindow;
  }

  // Of what is in a window. The less its size says, the more is asked of it.
  [[nodiscard]] bool may_be_a_game(const Reading& reading, Cells kind) const {
    const auto& [lattice, map, box] = reading;
    const Size pixels = pixels_of(map.grid_of(box.cells), frame_.size()).size;
    if (box.sides_seen == 0 || 1.0 * pixels.width * pixels.height < kLeastShareOfADesktop *
                                                                        content_.size.width *
                                                                        content_.size.height)
      return false;
    if (is_only_for_games(box.cells.size)) return true;
    if (!has_plain_areas(map.cells().part(overlap(box.cells, map.whole())))) return false;
    const double shape = lattice.grid.across.pitch / lattice.grid.down.pitch;
    const bool has_usual_pixels =
        std::abs(shape - 1) < 0.03 || (kind == Cells::kCrisp && (shape == 2 || shape == 0.5));
    const bool is_clean = kDrawnCellsForAnOverlaysOne * map.foreign().in(inset(box.cells, 2)) <=
                          map.drawn().in(box.cells);
    return fame_of(box.cells.size) != Fame::kUnknown ||
           (box.sides_seen >= 3 && has_usual_pixels && is_clean);
  }

  [[nodiscard]] std::optional<Sighting> judged(const Reading& reading, Cells kind) const {
    const auto& [lattice, map, box] = reading;
    const PixelGrid boxed = map.grid_of(box.cells);
    Sighting sighting = {
        .seen = boxed,
        .border = frame_.border_code() <= kBrightestBlack ? Border::kBlack : Border::kColoured,
        .merit = box.merit,
        .is_in_a_window = is_in_a_window(reading)};
    if (sighting.is_in_a_window || box.sides_seen == 4)
      sighting.boxed = {on_whole_pixels(boxed.across), on_whole_pixels(boxed.down)};
    if (!sighting.is_in_a_window) {
      sighting.seen = {lattice.grid.across.within(content_.left, content_.right()),
                       lattice.grid.down.within(content_.top, content_.bottom())};
    } else if (!may_be_a_game(reading, kind)) {
      return std::nullopt;
    }
    const Box cells = overlap(map.cells_of(sighting.seen), map.whole());
    // With no title bar over it, a box may be any part of a test card that happens to have its
    // size.
    const bool is_in_doubt = sighting.is_in_a_window && box.cells.top <= 1;
    const bool is_a_games = !is_in_doubt && box.sides_seen >= 3 &&
                            is_only_for_games(box.cells.size) &&
                            (sighting.is_in_a_window || reaches_every_edge(boxed, frame_.size()));
    if (!map.gives_the_frame_back(cells) ||
        !looks_like_art(map.cells().part(cells), is_in_doubt ? Cells::kSoft : kind, is_a_games))
      return std::nullopt;
    return sighting;
  }

  const Luma& frame_;
  Box content_;
  Foreknowledge known_;
  std::optional<Luma> columns_;
  std::vector<PixelGrid> tried_;
};

}  // namespace

std::optional<Sighting> sight_art(const Luma& frame, const Box& content,
                                  const Foreknowledge& known) {
  // A window's own lines and text can drown the grid, so it is looked for in parts of the content
  // too.
  const bool was_in_a_window = known.earlier != nullptr && known.earlier->is_in_a_window;
  std::vector<Box> parts = {was_in_a_window ? inset(pixels_of(known.earlier->seen, frame.size()), 2)
                                            : content};
  if (const std::optional<Box> inner = between_bars(frame, content)) parts.push_back(*inner);
  for (const Shares& shares : kInnerParts) {
    if (!known.was_searched_in_vain) parts.push_back(share_of(content, shares));
  }
  ArtSearch search(frame, content, known);
  for (const Box& part : parts) {
    if (const std::optional<Sighting> sighting = search.sighting_from(part)) return sighting;
  }
  return std::nullopt;
}

PixelGrid art_of(const Sighting& sighting, Size frame) {
  if (sighting.boxed && sighting.is_in_a_window) return *sighting.boxed;
  const PixelGrid art = whole_art(sighting.seen, frame, sighting.border);
  if (!sighting.boxed) return art;
  // A size that was meant is not one that was cut short.
  const auto [width, height] = art.size();
  const Fame fame = fame_of(art.size());
  if (art == filling_by_whole_numbers(art, frame) &&
      (fame != Fame::kUnknown || (width % 10 == 0 && height % 10 == 0)))
    return art;
  const Fame boxed = fame_of(sighting.boxed->size());
  const bool is_cut_short = boxed != Fame::kUnknown && sighting.boxed->size() != art.size() &&
                            reaches_every_edge(*sighting.boxed, frame);
  return boxed > fame || (boxed == fame && is_cut_short) ? *sighting.boxed : art;
}

}  // namespace flyback
