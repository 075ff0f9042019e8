#include "pipeline/tube/row_painter.h"

#include <algorithm>
#include <bit>
#include <functional>

namespace flyback {
namespace {

// The kernels have pushed it out of the cache since the last strip.
template <typename Cut>
void prefetch_cut(std::span<const Cut> cuts, int index) {
  if (index >= std::ssize(cuts)) return;
  __builtin_prefetch(&cuts[index]);
  __builtin_prefetch(reinterpret_cast<const char*>(&cuts[index]) + sizeof(Cut) / 2);
}

}  // namespace

void RowPainter::begin(const PaintPlan& plan, const kernels::Columns& columns) {
  plan_ = &plan;
  columns_ = &columns;
  for (RingOf<float>& ring : rings_) ring.end = ring.begin;
  fixed_ring_.end = fixed_ring_.begin;
}

void RowPainter::paint(int row, kernels::StripRgb& light) {
  const std::span runs = plan_->runs();
  if (rings_.size() < runs.size()) rings_.resize(runs.size());
  bool painted = false;
  for (std::size_t index = 0; index < runs.size(); ++index) {
    kernels::StripRgb& out = painted ? overlapping_ : light;
    if (!paint_run(rings_[index], runs[index], row, {}, out)) continue;
    for (int c = 0; c < 3 && painted; ++c)
      std::transform(out[c].begin(), out[c].begin() + columns_->count, light[c].begin(),
                     light[c].begin(), std::plus());
    painted = true;
  }
  if (!painted) kernels::clear(light, columns_->count);
}

void RowPainter::paint(int row, kernels::ColumnRange wanted,
                       kernels::StripRgbOf<kernels::Fixed>& light) {
  if (wanted.begin >= wanted.end) return;
  if (!paint_run(fixed_ring_, plan_->runs().front(), row, wanted, light))
    kernels::clear(light, columns_->count);
}

template <typename Light>
bool RowPainter::paint_run(RingOf<Light>& ring, const Run& run, int row,
                           kernels::ColumnRange wanted, kernels::StripRgbOf<Light>& light) const {
  prefetch_cut<RowCut>(run.rows, row + 2);
  const RowCut& cut = run.rows[row];
  const kernels::LineRange lines = lines_for(run, cut);
  bool is_all_dark = true;
  for (int line = lines.first; line <= lines.last && is_all_dark; ++line)
    is_all_dark = is_dark(run, line);
  if (is_all_dark) return false;
  fill_ring(ring, run, lines);
  if (run.spot_share < 1) cut_beam(ring, cut, wanted, light);
  if (run.spot_share > 0) {
    kernels::FixedSpotRowParams spots = cut.spots;
    spots.wanted = wanted;
    kernels::either<Light>(kernels_.spot_row, kernels_.fixed_spot_row)(
        spots, *columns_, {ring.spots.data(), static_cast<int>(ring.spots.size()) - 1}, light);
  }
  return true;
}

bool RowPainter::is_dark(const Run& run, int line) const {
  return line < 0 || line >= run.count || plan_->is_dark(run.first + line);
}

// A little wider than any part of the strip could round to.
kernels::LineRange RowPainter::lines_for(const Run& run, const RowCut& cut) const {
  const kernels::LineRange touched =
      kernels::lines_touched(cut.beam, columns_->strip_x2, 0.01F + std::abs(cut.apart_lines));
  if (run.spot_share == 0) return touched;
  const kernels::LineRange reaching = kernels::lines_reaching(cut.spots, columns_->strip_x2, 0.01F);
  return {std::min(touched.first, reaching.first), std::max(touched.last, reaching.last)};
}

template <typename Light>
void RowPainter::cut_beam(const RingOf<Light>& ring, const RowCut& cut, kernels::ColumnRange wanted,
                          kernels::StripRgbOf<Light>& light) const {
  const auto beam = kernels::either<Light>(kernels_.beam, kernels_.fixed_beam);
  const kernels::LineRingOf<Light> swept = {ring.lines.data(),
                                            static_cast<int>(ring.lines.size()) - 1};
  kernels::BeamParams params = cut.beam;
  params.wanted = wanted;
  if (plan_->is_converged()) return beam(params, *columns_, swept, kernels::kAllChannels, light);
  for (int c = 0; c < 3; ++c) {
    params.position.on_axis =
        cut.beam.position.on_axis + static_cast<float>(c - 1) * cut.apart_lines;
    beam(params, *columns_, swept, c, light);
  }
}

template <typename Light>
void RowPainter::fill_ring(RingOf<Light>& ring, const Run& run, kernels::LineRange lines) const {
  if (const int needed = lines.last - lines.first + 1; needed > std::ssize(ring.lines)) {
    ring.lines.resize(std::bit_ceil(static_cast<unsigned>(needed)));
    ring.end = ring.begin;
  }
  const int capacity = static_cast<int>(ring.lines.size());
  if (lines.first < ring.begin || lines.first > ring.end) ring.begin = ring.end = lines.first;
  if (run.spot_share > 0) ring.spots.resize(ring.lines.size());
  for (; ring.end <= lines.last; ++ring.end) {
    const int place = ring.end & (capacity - 1);
    sweep_line(run, ring.end, ring.lines[place]);
    if (run.spot_share == 0 || ring.end < 0 || ring.end >= run.count) continue;
    kernels::either<Light>(kernels_.spot, kernels_.fixed_spot)(
        plan_->spot_of(run, run.first + ring.end), *columns_, ring.lines[place].light,
        ring.spots[place]);
  }
  ring.begin = std::max(ring.begin, ring.end - capacity);
}

template <typename Light>
void RowPainter::sweep_line(const Run& run, int line, kernels::SweptLineOf<Light>& swept) const {
  if (is_dark(run, line)) {
    kernels::clear(swept.light, columns_->count);
    kernels::clear(swept.ripple, columns_->count);
    return;
  }
  const int index = run.first + line;

  prefetch_cut(plan_->lines(), index + 2);
  const PaintPlan::LineCut& cut = plan_->lines()[index];
  const Rgb<Plane>& light = plan_->raster().light;
  const Rgb<const float*> samples = {light[0].row(index), light[1].row(index), light[2].row(index)};
  [[maybe_unused]] const double reach = cut.sweep.width / 2 + 2;
  assert(light[0].has_room(samples[0], cut.sweep.lowest - reach,
                           cut.sweep.highest + reach + kernels::kMaxLanes));
  const auto sweep = kernels::either<Light>(kernels_.sweep, kernels_.fixed_sweep);
  if (plan_->is_converged())
    return sweep(cut.sweep, *columns_, samples, kernels::kAllChannels, swept);
  for (int c = 0; c < 3; ++c) {
    kernels::FixedSweepParams alone = cut.sweep;
    alone.centre += static_cast<float>(c - 1) * cut.apart_samples;
    alone.samples_per_mm.on_axis += static_cast<float>(c - 1) * cut.apart_samples_per_mm;
    sweep(alone, *columns_, samples, c, swept);
  }
}

}  // namespace flyback
