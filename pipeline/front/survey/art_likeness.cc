#include "pipeline/front/survey/art_likeness.h"

#include <algorithm>
#include <bitset>
#include <cstdlib>

namespace flyback {
namespace {

// Tuning choices.
constexpr int kStrongStep = 14;
// Film has clean steps in about a quarter of places and a correlation over 0; games have over 0.4.
constexpr double kLeastCleanShare = 0.35;
constexpr double kMostStepCorrelation = 0.15;
constexpr double kDitherCorrelation = -0.2;
constexpr double kSinglePixelCorrelation = -0.12;
constexpr int kSameColour = 2;
constexpr double kLeastRepeats = 0.2;
constexpr std::size_t kLeastShapes = 48;
constexpr std::size_t kShapesThatAreEnough = 1400;

// A lens spreads an edge over several pixels, so one step is followed by another the same way. An
// artist's edge is one step.
double step_correlation(const Luma& cells) {
  double products = 0;
  double squares = 1;
  for (int y = 0; y < cells.size().height; ++y) {
    const std::uint8_t* codes = cells.row(y);
    for (int x = 2; x < cells.size().width; ++x) {
      const int step = codes[x] - codes[x - 1];
      products += step * (codes[x - 1] - codes[x - 2]);
      squares += step * step;
    }
  }
  return products / squares;
}

// Beside a strong step, a palette's few colours often stay as they are, or go straight back.
double share_of_clean_steps(const Luma& cells) {
  double clean = 0;
  double strong = 1;
  for (int y = 0; y < cells.size().height; ++y) {
    const std::uint8_t* codes = cells.row(y);
    for (int x = 2; x + 1 < cells.size().width; ++x) {
      const int step = codes[x] - codes[x - 1];
      if (std::abs(step) < 2 * kStrongStep) continue;
      for (const int beside : {codes[x - 1] - codes[x - 2], codes[x + 1] - codes[x]}) {
        clean += 8 * std::min(std::abs(beside), std::abs(beside + step)) <= std::abs(step) ? 1 : 0;
        ++strong;
      }
    }
  }
  return clean / strong;
}

double share_of_repeats(const Luma& cells) {
  double same = 0;
  for (int y = 0; y < cells.size().height; ++y) {
    const std::uint8_t* codes = cells.row(y);
    for (int x = 1; x < cells.size().width; ++x)
      same += std::abs(codes[x] - codes[x - 1]) <= kSameColour ? 1 : 0;
  }
  return same / cells.size().width / cells.size().height;
}

// How many different arrangements of edges there are among 3x3 cells. Bars, checks and grids have a
// handful.
std::size_t count_shapes(const Luma& cells) {
  std::bitset<std::size_t{1} << 12U> seen;
  for (int y = 0; y + 2 < cells.size().height && seen.count() < kShapesThatAreEnough; ++y) {
    for (int x = 0; x + 2 < cells.size().width; ++x) {
      std::size_t shape = 0;
      const auto add_edge = [&shape](int one, int other) {
        shape = 2 * shape + (std::abs(one - other) >= kStrongStep ? 1 : 0);
      };
      for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 2; ++j) {
          add_edge(cells.row(y + i)[x + j], cells.row(y + i)[x + j + 1]);
          add_edge(cells.row(y + j)[x + i], cells.row(y + j + 1)[x + i]);
        }
      }
      seen.set(shape);
    }
  }
  return seen.count();
}

}  // namespace

bool looks_like_art(const Luma& cells, Cells kind, bool has_a_games_size) {
  if (has_a_games_size && kind == Cells::kCrisp) return count_shapes(cells) >= kLeastShapes / 2;
  const Luma columns = cells.transposed();
  const double correlation = (step_correlation(cells) + step_correlation(columns)) / 2;
  const double clean = (share_of_clean_steps(cells) + share_of_clean_steps(columns)) / 2;
  const bool is_drawn = correlation < kDitherCorrelation ||
                        (correlation < kMostStepCorrelation && clean > kLeastCleanShare);
  // A test card is drawn too, but in big plain shapes.
  const bool has_single_pixels = correlation < kSinglePixelCorrelation;
  return is_drawn &&
         count_shapes(cells) >= (has_single_pixels || has_a_games_size || kind == Cells::kCrisp
                                     ? kLeastShapes
                                     : kShapesThatAreEnough);
}

bool has_plain_areas(const Luma& cells) {
  return std::min(share_of_repeats(cells), share_of_repeats(cells.transposed())) >= kLeastRepeats;
}

}  // namespace flyback
