#include "pipeline/front/survey/art_extent.h"

#include <algorithm>
#include <tuple>

#include "pipeline/base/numbers.h"
#include "pipeline/front/survey/art_sizes.h"

namespace flyback {
namespace {

// In pixels. Scalers round sizes and offsets to even numbers, and chroma bleeds over an edge.
constexpr double kCentringSlack = 1.6;
constexpr double kBleed = 2.5;
// Tuning choices: the least of a size's width and height that must be seen to be lit, and how much
// smaller a rare size must be than a common one to be taken instead.
constexpr double kLeastSeenShare = 0.7;
constexpr double kRarity = 1.3;

// Art that is seen over so much of a capture's width and height is taken to fill it.
constexpr double kShareThatFills = 0.85;

bool is_common(Size size) { return fame_of(size) == Fame::kCommon; }
bool is_known(Size size) { return fame_of(size) != Fame::kUnknown; }

bool is_seen_over(const PixelGrid& seen, Size size, double share) {
  return seen.across.cells >= share * size.width && seen.down.cells >= share * size.height;
}

GridAxis part_of_lattice(const GridAxis& seen, int first, int cells) {
  return on_whole_pixels(seen.part(first, cells));
}

bool holds(const GridAxis& axis, const GridAxis& seen, int frame) {
  return axis.begin > -1 && axis.end() < frame + 1 && axis.begin <= seen.begin + kBleed &&
         axis.end() >= seen.end() - kBleed;
}

std::optional<GridAxis> centred(const GridAxis& seen, int cells, int frame) {
  const double begin = (frame - cells * seen.pitch) / 2;
  const GridAxis axis =
      part_of_lattice(seen, round_to_int((begin - seen.begin) / seen.pitch), cells);
  if (std::abs(axis.begin - begin) > kCentringSlack || !holds(axis, seen, frame))
    return std::nullopt;
  return axis;
}

bool spans(const GridAxis& axis, int frame) { return axis.cells * axis.pitch > frame - 2.1; }

std::vector<GridAxis> centred_choices(const GridAxis& seen, int frame) {
  std::vector<GridAxis> choices;
  for (int cells = std::max(seen.cells - 2, 1); cells * seen.pitch < frame + 1; ++cells) {
    if (const std::optional<GridAxis> axis = centred(seen, cells, frame)) choices.push_back(*axis);
  }
  return choices;
}

// Art is most often scaled until it touches the frame, unless that is by whole numbers.
std::optional<PixelGrid> known_size_around(const PixelGrid& seen, Size frame, Border border) {
  const auto is_whole = [](const GridAxis& axis) { return axis.pitch == std::round(axis.pitch); };
  const bool by_whole_numbers = is_whole(seen.across) && is_whole(seen.down);
  std::optional<PixelGrid> best;
  std::tuple<bool, int, double> best_merit;
  for (const GridAxis& across : centred_choices(seen.across, frame.width)) {
    for (const GridAxis& down : centred_choices(seen.down, frame.height)) {
      const Size size = {across.cells, down.cells};
      const int touches =
          (spans(across, frame.width) ? 1 : 0) + (spans(down, frame.height) ? 1 : 0);
      const bool could_be_hidden =
          border == Border::kBlack && is_seen_over(seen, size, kLeastSeenShare);
      const bool is_as_seen = is_seen_over(seen, size, 1);
      if (!is_known(size) || !(is_as_seen || could_be_hidden || touches == 2)) continue;
      const std::tuple merit = {
          is_common(size) && (touches == 2 || (by_whole_numbers && is_as_seen)),
          is_common(size) || !by_whole_numbers || touches == 2 ? touches : 0,
          -1.0 * size.width * size.height * (is_common(size) || is_as_seen ? 1 : kRarity)};
      if (best && merit <= best_merit) continue;
      best = {across, down};
      best_merit = merit;
    }
  }
  return best;
}

// A border is as wide on both sides. Where there is more on one, that is the art's own background.
GridAxis without_border(const GridAxis& seen, int frame) {
  const bool is_even = std::abs(seen.begin - (frame - seen.end())) < seen.pitch + kBleed;
  const std::optional<GridAxis> whole = centred(seen, round_to_int(frame / seen.pitch), frame);
  return whole && spans(*whole, frame) && !is_even ? *whole : on_whole_pixels(seen);
}

std::optional<GridAxis> filling(const GridAxis& seen, int frame) {
  const int pitch = round_to_int(seen.pitch);
  if (seen.pitch != pitch || frame % pitch != 0 || std::remainder(seen.begin, pitch) != 0)
    return std::nullopt;
  return GridAxis{0, seen.pitch, frame / pitch, seen.enlarger};
}

// A recording of a whole screen has a screen's size, whatever is on it.
bool may_be_a_capture(Size frame) {
  return frame.width >= 1280 && (std::abs(frame.aspect() - 16.0 / 9) < 0.01 ||
                                 std::abs(frame.aspect() - 16.0 / 10) < 0.01);
}

}  // namespace

GridAxis on_whole_pixels(GridAxis axis) {
  const double begin = std::round(axis.begin);
  const double end = std::round(axis.end());
  if (std::abs(begin - axis.begin) < 0.4 && std::abs(end - axis.end()) < 0.4) {
    axis.begin = begin;
    axis.pitch = (end - begin) / axis.cells;
  }
  return axis;
}

std::optional<PixelGrid> filling_by_whole_numbers(const PixelGrid& seen, Size frame) {
  const std::optional<GridAxis> across = filling(seen.across, frame.width);
  const std::optional<GridAxis> down = filling(seen.down, frame.height);
  return across && down ? std::optional(PixelGrid{*across, *down}) : std::nullopt;
}

PixelGrid whole_art(const PixelGrid& seen, Size frame, Border border) {
  const std::optional<PixelGrid> known = known_size_around(seen, frame, border);
  if (const std::optional<PixelGrid> whole = filling_by_whole_numbers(seen, frame)) {
    const bool has_border =
        may_be_a_capture(frame)
            ? known || !is_seen_over(seen, whole->size(), kShareThatFills)
            : known && (is_seen_over(seen, known->size(), 1) || is_known(whole->size()));
    if (!has_border) return *whole;
  }
  if (known) return *known;
  if (is_known(seen.size())) return {on_whole_pixels(seen.across), on_whole_pixels(seen.down)};
  return {without_border(seen.across, frame.width), without_border(seen.down, frame.height)};
}

std::optional<GridAxis> grown_to(const GridAxis& seen, int cells, int frame) {
  if (const std::optional<GridAxis> axis = centred(seen, cells, frame)) return axis;
  for (int first = 0; first >= seen.cells - cells; --first) {
    if (const GridAxis axis = part_of_lattice(seen, first, cells); holds(axis, seen, frame))
      return axis;
  }
  return std::nullopt;
}

}  // namespace flyback
