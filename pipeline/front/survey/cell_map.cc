#include "pipeline/front/survey/cell_map.h"

#include <cstdlib>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

// Tuning choices. A cell is foreign if a pixel of it is off by more than the first two, in codes
// and as a share of the contrast round it, and by so many times what is usual in the art.
constexpr int kMisfitOfRounding = 5;
constexpr double kMisfitOfScaling = 0.12;
constexpr double kTimesUsualMisfit = 2;
constexpr double kMostNoise = 30;  // In codes. More than that is a wrong grid.
constexpr int kVisibleCorner = 14;
constexpr int kDrawnCellsForAForeignOne = 2;
// The same two for a cell that has lost some of the picture, and how many of those there may be for
// each that is drawn, besides those in one place, where a pointer or a counter of frames may lie.
constexpr int kLossInCodes = 16;
constexpr double kLossOfContrast = 0.3;
constexpr double kMostLossyShare = 0.01;
constexpr Size kLargestOverlay = {64, 16};

GridAxis over_frame(const GridAxis& axis, int pixels) {
  const int first = round_to_int(-axis.begin / axis.pitch);
  const int end = round_to_int((pixels - axis.begin) / axis.pitch);
  return {axis.edge(first), axis.pitch, end - first, axis.enlarger};
}

// In floats, so that nothing is rounded twice.
class Rows {
 public:
  Rows(int width, int count) : width_(width), values_(static_cast<std::size_t>(width) * count) {}
  [[nodiscard]] const float* row(int y) const { return &values_[std::ptrdiff_t{y} * width_]; }
  [[nodiscard]] float* row(int y) { return &values_[std::ptrdiff_t{y} * width_]; }

 private:
  int width_;
  std::vector<float> values_;
};

template <typename From>
void weigh_rows(const AxisWeights& table, int index, const From& from, int width, float* to) {
  std::fill_n(to, width, 0.0F);
  for (int tap = 0; tap < table.taps; ++tap) {
    const float weight = table.of(index)[tap];
    const auto* values = from.row(table.firsts[index] + tap);
    for (int x = 0; weight != 0 && x < width; ++x) to[x] += weight * static_cast<float>(values[x]);
  }
}

void weigh_along(const AxisWeights& table, const float* from, float* to) {
  for (int i = 0; i < table.count(); ++i) {
    float sum = 0;
    for (int tap = 0; tap < table.taps; ++tap)
      sum += table.of(i)[tap] * from[table.firsts[i] + tap];
    to[i] = sum;
  }
}

// By value, so that loops of them vectorise.
float lesser(float one, float other) { return one < other ? one : other; }
float greater(float one, float other) { return one > other ? one : other; }

std::uint8_t to_code(float value) {
  return static_cast<std::uint8_t>(std::clamp(value + 0.5F, 0.0F, 255.0F));
}

// How the pixels along an axis were made. A sharp enlarger may have blended one that is near an
// edge in any proportion, so all that is known of it is that it lies between two cells.
struct Enlargement {
  Enlargement(const GridAxis& axis, int pixels, Cells kind)
      : one_way(enlarging_weights(axis, pixels)), other_way(one_way), owners(pixels) {
    for (int pixel = 0; pixel < pixels; ++pixel) {
      const double at = (pixel + 0.5 - axis.begin) / axis.pitch;
      owners[pixel] = std::clamp(floor_to_int(at), 0, axis.cells - 1);
      // A desktop that scales a window blurs the edges of its cells.
      const double from_an_edge = (0.5 - std::abs(at - owners[pixel] - 0.5)) * axis.pitch;
      const bool may_be_blurred = kind == Cells::kSoft && axis.pitch > 2.9 && from_an_edge < 0.9;
      if (at < 0 || at >= axis.cells) {
        owners[pixel] = kNobody;
      } else if (axis.enlarger == Enlarger::kSharp &&
                 (one_way.of(pixel)[0] == 0 || may_be_blurred)) {
        one_way.to_set(pixel)[0] = other_way.to_set(pixel)[0] = 1;
        const int neighbour = owners[pixel] + (at - owners[pixel] < 0.5 ? -1 : 1);
        other_way.firsts[pixel] = std::clamp(neighbour, 0, axis.cells - 1);
      }
    }
  }

  static constexpr int kNobody = -1;
  AxisWeights one_way;
  AxisWeights other_way;
  std::vector<int> owners;  // Each pixel's cell.
};

// Each row of cells at the frame's width: the least and the most that each pixel may be.
struct Widened {
  Rows least;
  Rows most;
};

Widened recover_and_widen(const Luma& frame, const PixelGrid& grid, const Enlargement& across,
                          Luma& cells) {
  const auto [width, height] = frame.size();
  const AxisWeights columns = recovering_weights(grid.across, width);
  const AxisWeights rows = recovering_weights(grid.down, height);
  std::vector<float> line(width);
  std::vector<float> recovered(grid.across.cells);
  Widened widened = {{width, grid.down.cells}, {width, grid.down.cells}};
  for (int y = 0; y < grid.down.cells; ++y) {
    weigh_rows(rows, y, frame, width, line.data());
    weigh_along(columns, line.data(), recovered.data());
    std::transform(recovered.begin(), recovered.end(), cells.row(y), to_code);
    float* least = widened.least.row(y);
    float* most = widened.most.row(y);
    weigh_along(across.one_way, recovered.data(), least);
    if (grid.across.enlarger == Enlarger::kSharp) {
      weigh_along(across.other_way, recovered.data(), line.data());
    } else {
      std::copy_n(least, width, line.begin());
    }
    for (int x = 0; x < width; ++x) {
      most[x] = std::max(least[x], line[x]);
      least[x] = std::min(least[x], line[x]);
    }
  }
  return widened;
}

// Writes the cells, and returns how far each one's worst pixel is from what it may be.
Luma recover_and_enlarge(const Luma& frame, const PixelGrid& grid, Cells kind, Luma& cells) {
  const auto [width, height] = frame.size();
  const Enlargement across(grid.across, width, kind);
  const Enlargement down(grid.down, height, kind);
  const Widened widened = recover_and_widen(frame, grid, across, cells);
  Luma misfits(grid.size());
  std::vector<float> worst(width);
  Rows bounds(width, 2);
  for (int y = 0; y < height; ++y) {
    const int owner = down.owners[y];
    if (owner == Enlargement::kNobody) continue;
    std::array<const float*, 2> least = {bounds.row(0), bounds.row(0)};
    std::array<const float*, 2> most = {bounds.row(1), bounds.row(1)};
    if (grid.down.enlarger == Enlarger::kSharp) {
      least = {widened.least.row(owner), widened.least.row(down.other_way.firsts[y])};
      most = {widened.most.row(owner), widened.most.row(down.other_way.firsts[y])};
    } else {
      weigh_rows(down.one_way, y, widened.least, width, bounds.row(0));
      weigh_rows(down.one_way, y, widened.most, width, bounds.row(1));
    }
    const std::uint8_t* codes = frame.row(y);
    for (int x = 0; x < width; ++x) {
      const float code = codes[x];
      const float under = lesser(least[0][x], least[1][x]) - code;
      const float over = code - greater(most[0][x], most[1][x]);
      worst[x] = greater(worst[x], greater(under, over));
    }
    if (y + 1 < height && down.owners[y + 1] == owner) continue;
    std::uint8_t* out = misfits.row(owner);
    for (int x = 0; x < width; ++x) {
      const int cell = across.owners[x];
      if (cell != Enlargement::kNobody) out[cell] = std::max(out[cell], to_code(worst[x]));
    }
    std::fill(worst.begin(), worst.end(), 0.0F);
  }
  return misfits;
}

// From the darkest to the brightest of each cell and those round it.
Luma contrasts_of(const Luma& cells) {
  const auto [width, height] = cells.size();
  Luma contrasts(cells.size());
  std::vector<std::uint8_t> least(width);
  std::vector<std::uint8_t> most(width);
  for (int y = 0; y < height; ++y) {
    const std::uint8_t* above = cells.row(std::max(y - 1, 0));
    const std::uint8_t* below = cells.row(std::min(y + 1, height - 1));
    for (int x = 0; x < width; ++x) {
      least[x] = std::min(std::min(above[x], below[x]), cells.row(y)[x]);
      most[x] = std::max(std::max(above[x], below[x]), cells.row(y)[x]);
    }
    for (int x = 0; x < width; ++x) {
      const int left = std::max(x - 1, 0);
      const int right = std::min(x + 1, width - 1);
      contrasts.row(y)[x] =
          static_cast<std::uint8_t>(std::max(std::max(most[left], most[right]), most[x]) -
                                    std::min(std::min(least[left], least[right]), least[x]));
    }
  }
  return contrasts;
}

// At its top left.
bool has_corner(const Luma& cells, int x, int y) {
  if (x == 0 || y == 0) return false;
  const std::uint8_t* row = cells.row(y) + x;
  const std::uint8_t* above = cells.row(y - 1) + x;
  return std::abs(row[0] - row[-1] - above[0] + above[-1]) >= kVisibleCorner;
}

double upper_quartile_of(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto quartile = values.begin() + 3 * std::ssize(values) / 4;
  std::nth_element(values.begin(), quartile, values.end());
  return *quartile;
}

struct Stretch {
  int begin = 0;
  int count = 0;
};

// Kadane's search. Of those with the greatest sum, it is the shortest.
template <typename Value>
Stretch richest_stretch(int count, const Value& value_of) {
  Stretch best;
  for (int at = 0, begin = 0, sum = 0, best_sum = 0; at < count; ++at) {
    if (sum <= 0) {
      begin = at;
      sum = 0;
    }
    sum += value_of(at);
    if (sum > best_sum) best = {begin, at + 1 - begin};
    best_sum = std::max(best_sum, sum);
  }
  return best;
}

}  // namespace

CellMap::CellMap(const Luma& frame, const PixelGrid& seen, Cells kind)
    : grid_({over_frame(seen.across, frame.size().width),
             over_frame(seen.down, frame.size().height)}),
      cells_(grid_.size()) {
  const Box start = overlap(cells_of(seen), whole());
  mark(recover_and_enlarge(frame, grid_, kind, cells_), start);
  core_ = grown_core(start);
}

void CellMap::mark(const Luma& misfits, const Box& seen) {
  const Luma contrasts = contrasts_of(cells_);
  std::vector<double> in_codes;
  std::vector<double> as_shares;
  for (int y = seen.top; y < seen.bottom(); y += 3) {
    for (int x = seen.left; x < seen.right(); ++x) {
      if (!has_corner(cells_, x, y)) continue;
      in_codes.push_back(misfits.row(y)[x]);
      as_shares.push_back(in_codes.back() / contrasts.row(y)[x]);
    }
  }
  const double noise = std::min(kTimesUsualMisfit * upper_quartile_of(in_codes), kMostNoise);
  const double share =
      noise == 0 ? 0 : std::max(kTimesUsualMisfit * upper_quartile_of(as_shares), kMisfitOfScaling);
  std::array<int, 256> allowed{};
  for (int contrast = 0; contrast < std::ssize(allowed); ++contrast)
    allowed[contrast] = round_to_int(std::max(kMisfitOfRounding + share * contrast, noise));

  const auto is_foreign = [&](int x, int y) {
    return misfits.row(y)[x] > allowed[contrasts.row(y)[x]];
  };
  foreign_ = CellCount(grid_.size(), is_foreign);
  lossy_ = CellCount(grid_.size(), [&](int x, int y) {
    return misfits.row(y)[x] > kLossInCodes + noise + kLossOfContrast * contrasts.row(y)[x];
  });
  drawn_ = CellCount(grid_.size(), [&](int x, int y) {
    return has_corner(cells_, x, y) && foreign_.in({x - 2, y - 2, {4, 4}}) == 0;
  });
}

// The best columns for these rows, the best rows for those, and so on.
Box CellMap::grown_core(Box box) const {
  const auto worth = [this](const Box& part) {
    return drawn_.in(part)-kDrawnCellsForAForeignOne * foreign_.in(part);
  };
  // A title bar could outweigh the art in every column, but hardly in the middle of every row.
  box.left += box.size.width / 8;
  box.size.width -= box.size.width / 4;
  for (int round = 0; round < 3; ++round) {
    const Stretch rows = richest_stretch(grid_.down.cells, [&](int y) {
      return worth({box.left, y, {box.size.width, 1}});
    });
    const Stretch columns = richest_stretch(grid_.across.cells, [&](int x) {
      return worth({x, rows.begin, {1, rows.count}});
    });
    box = {columns.begin, rows.begin, {columns.count, rows.count}};
  }
  return box;
}

// A smooth enlargement ends sharply, which its cells cannot give back.
bool CellMap::gives_the_frame_back(const Box& box) const {
  const Box inner = inset(box, 2);
  int in_one_place = 0;
  for (int y = inner.top; y < inner.bottom(); y += 2) {
    for (int x = inner.left; x < inner.right(); x += 4)
      in_one_place = std::max(in_one_place, lossy_.in(overlap({x, y, kLargestOverlay}, inner)));
  }
  return in_one_place < drawn_.in(box) &&
         lossy_.in(inner)-in_one_place <= kMostLossyShare * drawn_.in(box);
}

PixelGrid CellMap::grid_of(const Box& box) const {
  return {grid_.across.part(box.left, box.size.width), grid_.down.part(box.top, box.size.height)};
}

Box CellMap::cells_of(const PixelGrid& part) const {
  const auto first = [](const GridAxis& whole, const GridAxis& axis) {
    return round_to_int((axis.begin - whole.begin) / whole.pitch);
  };
  return {first(grid_.across, part.across), first(grid_.down, part.down), part.size()};
}

}  // namespace flyback
