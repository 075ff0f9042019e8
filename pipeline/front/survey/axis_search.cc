#include "pipeline/front/survey/axis_search.h"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <numeric>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

// Tuning choices, from captures at CRF 18 to 28 and from film.
constexpr int kLeastCells = 32;
constexpr int kMostProfileRows = 360;
constexpr int kBeatsTried = 4;
constexpr int kHighestHarmonic = 5;
constexpr double kMostMisfit = 0.06;    // Of the step.
constexpr double kCloseMisfit = 0.015;  // The same, like the next.
constexpr double kWorthAnotherEnlarger = 0.15;
constexpr double kMostOfShiftedMisfit = 0.55;
constexpr double kRoundingMisfit = 0.3;  // What 8 bits alone may leave.
constexpr double kMostOfFinerMisfit = 6;
constexpr double kFinestAliasedPitch = 2.9;
constexpr double kMostOfAnAliasesMisfit = 1.5;

int bend_at(const std::uint8_t* code) { return std::abs(code[-1] - 2 * code[0] + code[1]); }

// A few long lines, or the border's edge, would drown the rest.
std::vector<float> without_spikes(std::vector<int> sums) {
  constexpr std::ptrdiff_t kSpikes = 16;
  std::vector<float> profile(sums.begin(), sums.end());
  if (std::ssize(sums) <= kSpikes) return profile;
  std::nth_element(sums.begin(), sums.begin() + kSpikes, sums.end(), std::greater());
  for (float& sum : profile) sum = std::min(sum, static_cast<float>(sums[kSpikes]));
  return profile;
}

template <typename Column>
Column weighted_sum(const AxisWeights& table, int index, const std::vector<Column>& from) {
  Column sum{};
  for (int tap = 0; tap < table.taps; ++tap) {
    const float weight = table.of(index)[tap];
    const Column& column = from[table.firsts[index] + tap];
    for (std::size_t row = 0; row < sum.size(); ++row) sum[row] += weight * column[row];
  }
  return sum;
}

// Half the true pitch fits as well. Twice it fits art with large pixels, but for the small ones. A
// harmonic of sharp edges that the pixels have folded back fits too, and sees less of any noise.
bool is_better_though_coarser(const AxisSearch::Fit& fit, const AxisSearch::Fit& finer,
                              double least_misfit) {
  const double times = fit.axis.pitch / finer.axis.pitch;
  if (times < 1.02) return false;
  if (std::abs(times - std::round(times)) < 0.02)
    return fit.misfit <= kMostOfFinerMisfit * least_misfit + kRoundingMisfit;
  return fit.axis.pitch > kFinestAliasedPitch &&
         (fit.is_crisp() || fit.misfit <= kMostOfAnAliasesMisfit * least_misfit + kRoundingMisfit);
}

}  // namespace

AxisSearch::AxisSearch(const Luma& luma, const Box& content)
    : begin_(content.left), end_(content.right()), columns_(luma.size().width) {
  take_profiles(luma, content);
  take_busiest_rows(luma, content);
}

void AxisSearch::take_profiles(const Luma& luma, const Box& content) {
  const int count = std::max(content.size.width - 2, 0);
  std::vector<int> steps(count);
  std::vector<int> bends(count);
  for (int y = content.top; y < content.bottom(); y += 1 + content.size.height / kMostProfileRows) {
    const std::uint8_t* codes = luma.row(y) + begin_ + 1;
    for (int x = 0; x < count; ++x) steps[x] += std::abs(codes[x] - codes[x - 1]);
    for (int x = 0; x < count; ++x) bends[x] += bend_at(codes + x);
  }
  steps_ = without_spikes(steps);
  bends_ = without_spikes(bends);
}

// One from each band, so that a line of small text counts as much as a wall of big tiles.
void AxisSearch::take_busiest_rows(const Luma& luma, const Box& content) {
  for (int band = 0; band < kRowsTried; ++band) {
    const int top = content.top + content.size.height * band / kRowsTried;
    const int bottom = content.top + content.size.height * (band + 1) / kRowsTried;
    int busiest = top;
    for (int y = top, most = 0; y < bottom; y += 2) {
      const std::uint8_t* codes = luma.row(y);
      int sum = 0;
      for (int x = begin_ + 1; x < end_; ++x) sum += std::abs(codes[x] - codes[x - 1]);
      if (sum > most) busiest = y;
      most = std::max(most, sum);
    }
    for (int x = 0; x < luma.size().width; ++x) columns_[x][band] = luma.row(busiest)[x];
  }
  light_ = columns_;
  for (Column& column : light_) {
    for (float& value : column) value *= value;
  }
}

GridAxis AxisSearch::cells_over_content(double pitch, double an_edge) const {
  return GridAxis{an_edge, pitch}.within(begin_, end_);
}

std::vector<GridAxis> AxisSearch::candidates() const {
  const double longest = static_cast<double>(end_ - begin_) / kLeastCells;
  std::vector<GridAxis> found;
  const auto add_once = [&](const GridAxis& axis) {
    const auto is_the_same = [&](const GridAxis& other) {
      return std::abs(other.begin - axis.begin) + std::abs(other.end() - axis.end()) < 0.1 &&
             other.cells == axis.cells;
    };
    if (std::none_of(found.begin(), found.end(), is_the_same)) found.push_back(axis);
  };
  const auto add = [&](const std::vector<float>& profile, Beat beat, bool marks_centres) {
    // Measured, a whole number is a little off.
    const double whole = std::round(beat.period);
    const bool is_whole = std::abs(beat.period / whole - 1) * (end_ - begin_) < 0.3;
    if (is_whole) beat = beat_at(profile, whole);
    double edge = begin_ + 1 + beat.peak_at + (marks_centres ? 0.5 + beat.period / 2 : 0);
    if (is_whole && std::abs(edge - std::round(edge)) < 0.3) edge = std::round(edge);
    add_once(cells_over_content(beat.period, edge));
  };
  const std::vector<Beat> of_steps = strongest_beats(steps_, longest, kBeatsTried);
  for (const Beat& beat : of_steps) add(steps_, beat, false);
  // Sharp edges beat as strongly in their harmonics.
  for (int harmonic = 2; harmonic <= kHighestHarmonic && !of_steps.empty(); ++harmonic) {
    const double period = harmonic * of_steps.front().period;
    if (period <= longest) add(steps_, beat_at(steps_, period), false);
  }
  for (const Beat& beat : strongest_beats(bends_, longest, kBeatsTried)) add(bends_, beat, true);
  // Smoothing to twice the size leaves no beat, since every pixel is as far from a cell's centre.
  for (const double edge : {0, 1}) add_once(cells_over_content(2, edge));
  // Sparse art may beat too faintly to stand out. It is often scaled to the frame's own height.
  Beat of_a_console;
  for (const int cells : {144, 160, 192, 200, 224, 240, 256}) {
    const double pitch = static_cast<double>(columns_.size()) / cells;
    const Beat beat = pitch < 2 ? Beat{} : beat_at(bends_, pitch);
    if (beat.strength > of_a_console.strength) of_a_console = beat;
  }
  if (of_a_console.strength > 0) add_once(cells_over_content(of_a_console.period, 0));
  return found;
}

AxisSearch::Fit AxisSearch::fit_of(const GridAxis& axis, bool in_light) const {
  const int width = static_cast<int>(columns_.size());
  const AxisWeights recovering = recovering_weights(axis, width);
  std::vector<Column> cells(axis.cells);
  for (int cell = 0; cell < axis.cells; ++cell)
    cells[cell] = weighted_sum(recovering, cell, in_light ? light_ : columns_);

  Column steps{};
  Column misfits{};
  const auto in_codes = [in_light](Column values) {
    if (!in_light) return values;
    for (float& value : values) value = std::sqrt(0.5F * (value + std::abs(value)));
    return values;
  };
  const auto add_squares = [](const Column& one, const Column& other, Column& sums) {
    for (int row = 0; row < kRowsTried; ++row)
      sums[row] += (one[row] - other[row]) * (one[row] - other[row]);
  };
  for (int cell = 1; cell < axis.cells; ++cell)
    add_squares(in_codes(cells[cell]), in_codes(cells[cell - 1]), steps);
  const AxisWeights enlarging = enlarging_weights(axis, width);
  int pixels = 0;
  for (int x = 0; x < width; ++x) {
    const float* weights = enlarging.of(x);
    if (std::all_of(weights, weights + enlarging.taps, [](float w) { return w == 0; })) continue;
    add_squares(in_codes(weighted_sum(enlarging, x, cells)), columns_[x], misfits);
    ++pixels;
  }
  const auto mean = [](const Column& sums, int count) {
    return std::accumulate(sums.begin(), sums.end(), 0.0) / kRowsTried / count;
  };
  // With a pixel or so to a cell, anything fits.
  const int freedom = pixels - axis.cells;
  return {axis, 10 * freedom > axis.cells ? mean(misfits, freedom) : HUGE_VAL,
          mean(steps, axis.cells), in_light};
}

AxisSearch::Fit AxisSearch::with_best_enlarger(GridAxis axis) const {
  axis.enlarger = Enlarger::kSharp;
  Fit best = fit_of(axis);
  for (const Enlarger enlarger : {Enlarger::kLinear, Enlarger::kCubic, Enlarger::kLanczos}) {
    const bool is_hopeless =
        enlarger != Enlarger::kLinear && best.misfit > kWorthAnotherEnlarger * best.step;
    if (best.misfit == 0 || is_hopeless) break;
    axis.enlarger = enlarger;
    const Fit fit = fit_of(axis);
    if (fit.misfit < best.misfit) {
      best = fit;
    } else if (enlarger != Enlarger::kLinear) {
      break;
    }
  }
  if (best.axis.enlarger == Enlarger::kSharp || best.misfit > kMostMisfit * best.step) return best;
  axis.enlarger = Enlarger::kLinear;
  const Fit in_light = fit_of(axis, true);
  return in_light.misfit < best.misfit ? in_light : best;
}

bool AxisSearch::explains_the_rows(const Fit& fit) const {
  if (fit.misfit > kMostMisfit * fit.step || fit.axis.cells < 2) return false;
  GridAxis shifted = fit.axis;
  shifted.begin += shifted.pitch / 2;
  --shifted.cells;
  return fit.misfit + kRoundingMisfit <
         kMostOfShiftedMisfit * (fit_of(shifted, fit.is_blended_in_light).misfit + kRoundingMisfit);
}

std::optional<AxisSearch::Fit> AxisSearch::find(const std::optional<GridAxis>& expected) const {
  if (end_ - begin_ < 2 * kLeastCells) return std::nullopt;
  if (expected) {
    GridAxis axis = cells_over_content(expected->pitch, expected->begin);
    axis.enlarger = expected->enlarger;
    if (const Fit fit = fit_of(axis);
        fit.misfit < kCloseMisfit * fit.step && explains_the_rows(fit))
      return fit;
  }
  std::vector<Fit> fits;
  for (const GridAxis& candidate : candidates()) {
    if (const Fit fit = with_best_enlarger(candidate); explains_the_rows(fit)) fits.push_back(fit);
  }
  if (fits.empty()) return std::nullopt;
  std::stable_sort(fits.begin(), fits.end(),
                   [](const Fit& a, const Fit& b) { return a.misfit < b.misfit; });
  const Fit* chosen = &fits.front();
  for (const Fit& fit : fits) {
    if (is_better_though_coarser(fit, *chosen, fits.front().misfit)) chosen = &fit;
  }
  return *chosen;
}

}  // namespace flyback
