// The half of Painter that runs the kernels, on what prepare() has worked out.
#include <algorithm>
#include <bit>
#include <functional>

#include "pipeline/tube/painter.h"

namespace flyback {
namespace {

// The kernels have pushed it out of the cache since the last strip.
template <typename Cut>
void prefetch(const std::vector<Cut>& cuts, int index) {
  if (index >= std::ssize(cuts)) return;
  __builtin_prefetch(&cuts[index]);
  __builtin_prefetch(reinterpret_cast<const char*>(&cuts[index]) + sizeof(Cut) / 2);
}

}  // namespace

void Painter::Strip::begin(const kernels::Columns& columns) {
  columns_ = columns;
  for (Ring& ring : rings_) ring.end = ring.begin;
  fixed_ring_.end = fixed_ring_.begin;
}

void Painter::paint_row(Strip& strip, int row, kernels::StripRgb& light) const {
  if (std::ssize(strip.rings_) < run_count_)
    strip.rings_.resize(static_cast<std::size_t>(run_count_));
  const kernels::Columns& columns = strip.columns_;
  bool painted = false;
  for (int index = 0; index < run_count_; ++index) {
    const Run& run = runs_[index];
    const RowCut& cut = run.rows[row];
    kernels::LineRange lines = lines_for(cut, columns);
    if (run.spot_share > 0) {
      const kernels::LineRange reaching =
          kernels::lines_reaching(cut.spots, columns.strip_x2, 0.01F);
      lines = {std::min(lines.first, reaching.first), std::max(lines.last, reaching.last)};
    }
    if (lines.last < 0 || lines.first >= run.count) continue;
    Strip::Ring& ring = strip.rings_[index];
    fill_ring(ring, columns, run, lines);

    kernels::StripRgb& out = painted ? strip.overlapping_ : light;
    cut_through(strip, ring, run, cut, out);
    for (int c = 0; c < 3 && painted; ++c)
      std::transform(out[c].begin(), out[c].end(), light[c].begin(), light[c].begin(), std::plus());
    painted = true;
  }
  if (!painted) light = {};
}

void Painter::paint_row(Strip& strip, int row, kernels::StripRgbOf<kernels::Fixed>& light) const {
  const Run& run = runs_[0];
  prefetch(run.rows, row + 2);
  const kernels::LineRange lines = lines_for(run.rows[row], strip.columns_);
  if (lines.last < 0 || lines.first >= run.count) {
    light = {};
    return;
  }
  fill_ring(strip.fixed_ring_, strip.columns_, run, lines);
  cut_beam(strip.fixed_ring_, strip.columns_, run.rows[row], light);
}

// A little wider than any part of the strip could round to.
kernels::LineRange Painter::lines_for(const RowCut& cut, const kernels::Columns& columns) {
  return kernels::lines_touched(cut.beam, columns.strip_x2, 0.01F + std::abs(cut.apart_lines));
}

template <typename Light>
void Painter::cut_beam(const Strip::RingOf<Light>& ring, const kernels::Columns& columns,
                       const RowCut& cut, kernels::StripRgbOf<Light>& light) const {
  const auto beam = kernels::either<Light>(kernels_.beam, kernels_.fixed_beam);
  const kernels::LineRingOf<Light> swept = {ring.lines.data(),
                                            static_cast<int>(ring.lines.size()) - 1};
  if (converged_) return beam(cut.beam, columns, swept, kernels::kAllChannels, light);
  for (int c = 0; c < 3; ++c) {
    kernels::BeamParams alone = cut.beam;
    alone.position.on_axis += static_cast<float>(c - 1) * cut.apart_lines;
    beam(alone, columns, swept, c, light);
  }
}

void Painter::cut_through(Strip& strip, const Strip::Ring& ring, const Run& run, const RowCut& cut,
                          kernels::StripRgb& light) const {
  const kernels::Columns& columns = strip.columns_;
  const int mask = static_cast<int>(ring.lines.size()) - 1;
  if (run.spot_share == 1)
    return kernels_.spot_row(cut.spots, columns, {ring.spots.data(), mask}, light);

  cut_beam(ring, columns, cut, light);
  if (run.spot_share == 0) return;
  kernels_.spot_row(cut.spots, columns, {ring.spots.data(), mask}, strip.of_spots_);
  const float share = run.spot_share;
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < columns.count; ++i)
      light[c][i] += share * (strip.of_spots_[c][i] - light[c][i]);
  }
}

template <typename Light>
void Painter::fill_ring(Strip::RingOf<Light>& ring, const kernels::Columns& columns, const Run& run,
                        kernels::LineRange lines) const {
  if (const int needed = lines.last - lines.first + 1; needed > std::ssize(ring.lines)) {
    ring.lines.resize(std::bit_ceil(static_cast<unsigned>(needed)));
    ring.end = ring.begin;
  }
  const int capacity = static_cast<int>(ring.lines.size());
  if (lines.first < ring.begin || lines.first > ring.end) ring.begin = ring.end = lines.first;
  if (run.spot_share > 0) ring.spots.resize(ring.lines.size());
  for (; ring.end <= lines.last; ++ring.end) {
    const int place = ring.end & (capacity - 1);
    sweep_line(columns, run, ring.end, ring.lines[place]);
    if constexpr (std::is_same_v<Light, float>) {
      if (run.spot_share == 0 || ring.end < 0 || ring.end >= run.count) continue;
      kernels::SpotParams spot = run.spot;
      spot.blur = lines_[run.first + ring.end].spot_blur;
      kernels_.spot(spot, columns, ring.lines[place].light, ring.spots[place]);
    }
  }
  ring.begin = std::max(ring.begin, ring.end - capacity);
}

template <typename Light>
void Painter::sweep_line(const kernels::Columns& columns, const Run& run, int line,
                         kernels::SweptLineOf<Light>& swept) const {
  if (line < 0 || line >= run.count) {
    swept = {};
    return;
  }
  const int index = run.first + line;

  prefetch(lines_, index + 2);
  const LineCut& cut = lines_[index];
  const Rgb<const float*> samples = {raster_->light[0].row(index), raster_->light[1].row(index),
                                     raster_->light[2].row(index)};
  [[maybe_unused]] const double reach = cut.sweep.width / 2 + 2;
  assert(raster_->light[0].has_room(samples[0], cut.sweep.lowest - reach,
                                    cut.sweep.highest + reach + kernels::kMaxLanes));
  const auto sweep = kernels::either<Light>(kernels_.sweep, kernels_.fixed_sweep);
  if (converged_) return sweep(cut.sweep, columns, samples, kernels::kAllChannels, swept);
  for (int c = 0; c < 3; ++c) {
    kernels::FixedSweepParams alone = cut.sweep;
    alone.centre += static_cast<float>(c - 1) * cut.apart_samples;
    alone.samples_per_mm.on_axis += static_cast<float>(c - 1) * cut.apart_samples_per_mm;
    sweep(alone, columns, samples, c, swept);
  }
}

}  // namespace flyback
