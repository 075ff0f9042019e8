#include "pipeline/tube/light_pass.h"

#include <algorithm>

#include "pipeline/base/transpose.h"

namespace flyback {
namespace {

constexpr std::uint32_t kOpaqueBlack = 0xff000000;

// Tuning choices.
constexpr int kTasksPerThread = 16;
constexpr int kLeastRowsInBand = 32;

}  // namespace

LightPass::LightPass(const kernels::KernelSet& kernels, const Settings& settings,
                     const Raster& raster, Size size, const View& view)
    : kernels_(kernels), tube_(kernels, settings, raster, size, view), dither_(tube_.tuned()) {
  for (const StripSpan strip : tube_.surround().strips())
    columns_.push_back(tube_.viewport().columns(strip.first, strip.count));
  if (Tube::has_glow(tube_.tuned().tube))
    glow_.emplace(kernels, tube_.tuned().tube, tube_.outline().monitor_mm,
                  tube_.exposure().of_beam);
}

void LightPass::gather_glow(const Raster& raster, CoarseLight& coarse) {
  if (glow_) glow_->gather(coarse.placed_like(raster));
}

void LightPass::plan_painting(const Raster& raster) {
  const Viewport& viewport = tube_.viewport();
  plan_.prepare(raster, tube_.optics(), viewport);
  is_lopsided_ = raster.is_lopsided();
  if (is_lopsided_) left_plan_.prepare(raster, tube_.optics(), viewport);
  retrace_.prepare(raster, tube_.optics(), viewport);
  why_floats_ = why_light_needs_floats(kernels_.target, tube_, plan_, glow_ ? &*glow_ : nullptr);
}

void LightPass::start(WorkerPool& pool, const Canvas& canvas) {
  const Viewport& viewport = tube_.viewport();
  assert(turned(canvas.size, tube_.view().stance) == viewport.size &&
         std::abs(canvas.stride) >= canvas.size.width &&
         canvas.encoding == tube_.view().camera.encoding);
  canvas_ = canvas;
  scratch_.reserve(static_cast<std::size_t>(pool.size()));
  while (std::ssize(scratch_) < pool.size()) scratch_.emplace_back(kernels_);
  for (Scratch& scratch : scratch_) scratch.strip = nullptr;

  // How the rows are shared out changes no pixel. A thread that does not go straight on down its
  // strip sweeps a few lines again.
  const int strips = static_cast<int>(tube_.surround().strips().size());
  const int threads = pool.size();
  const int bands_in_a_share =
      threads == 1 ? 1
                   : std::min((kTasksPerThread + strips - 1) / strips,
                              1 + viewport.size.height / threads / kLeastRowsInBand);
  tasks_ = {this, strips, threads, bands_in_a_share};
  pool.start(threads * strips * bands_in_a_share, tasks_);
}

void LightPass::Tasks::operator()(int task, int worker) const {
  const int share = task / (strips * bands_in_a_share);
  const int band = share * bands_in_a_share + task % bands_in_a_share;
  const int bands = threads * bands_in_a_share;
  const int rows = pass->tube_.viewport().size.height;
  pass->draw_strip(pass->scratch_[worker], task / bands_in_a_share % strips, rows * band / bands,
                   rows * (band + 1) / bands);
}

void LightPass::draw_strip(Scratch& scratch, int index, int first_row, int end_row) const {
  const StripSpan strip = tube_.surround().strips()[index];
  if (update_if_changed(scratch.strip, &columns_[index])) {
    scratch.painter.begin(plan_, columns_[index]);
    scratch.left_painter.begin(left_plan_, columns_[index]);
    scratch.glow.begin();
  }
  if (tube_.view().stance == Stance::kUpright) {
    return draw_rows(scratch, strip, first_row, end_row, canvas_.at(strip.first, first_row),
                     canvas_.stride);
  }
  // The lowest row of a tile is the leftmost column of its place on the canvas.
  const std::ptrdiff_t stride =
      std::ptrdiff_t{kernels::kStripWidth} * words_in_a_pixel(canvas_.encoding);
  for (int row = first_row; row < end_row; row += kTileRows) {
    const int rows = std::min(kTileRows, end_row - row);
    draw_rows(scratch, strip, row, row + rows, scratch.tile.data(), stride);
    const Size tile = {strip.count, rows};
    transpose({tile, &scratch.tile[(rows - 1) * stride], -stride, canvas_.encoding},
              {tile.transposed(), canvas_.at(canvas_.size.width - (row + rows), strip.first),
               canvas_.stride, canvas_.encoding});
  }
}

void LightPass::draw_rows(Scratch& scratch, StripSpan strip, int first_row, int end_row,
                          std::uint32_t* pixels, std::ptrdiff_t stride) const {
  const kernels::Columns& columns = scratch.painter.columns();
  for (int row = first_row; row < end_row; ++row, pixels += stride) {
    const std::ptrdiff_t next_row = row + 1 < end_row ? stride : 0;
    if (strip.is_dark && canvas_.encoding == Encoding::kSrgb) {
      std::fill_n(pixels, strip.count, kOpaqueBlack);
    } else if (!why_floats_) {
      scratch.painter.paint(row, tube_.surround().face_in(row, strip.first), scratch.fixed_light);
      if (!retrace_.empty()) retrace_.add_to_row(row, columns, scratch.fixed_light);
      kernels_.fixed_face(face_at<kernels::Fixed>(scratch, row, strip.first, next_row), columns,
                          scratch.fixed_light, pixels);
    } else {
      scratch.painter.paint(row, scratch.light);
      if (is_lopsided_) repaint_left_side(scratch, row);
      if (!retrace_.empty()) retrace_.add_to_row(row, columns, scratch.light);
      if (plan_.raster().impurity > 0) tube_.stain(plan_.raster(), row, columns, scratch.light);
      kernels_.face(face_at<float>(scratch, row, strip.first, next_row), columns, scratch.light,
                    pixels);
    }
  }
}

template <typename Light>
kernels::FaceParamsOf<Light> LightPass::face_at(Scratch& scratch, int row, int first_column,
                                                std::ptrdiff_t next_row) const {
  static constexpr kernels::StripRgbOf<Light> kDark{};
  const kernels::Columns& columns = scratch.painter.columns();
  const Exposure& exposure = tube_.exposure();
  const Viewport& viewport = tube_.viewport();
  const auto mask = [&] {
    if constexpr (std::is_same_v<Light, float>) {
      return tube_.mask().row(row, first_column, columns.count, scratch.pattern);
    } else {
      return tube_.mask().fixed_row(row, first_column);
    }
  };
  return {
      .output = exposure.output,
      .red_first = canvas_.red_first,
      .mixing = exposure.mixing,
      .mask = mask(),
      .glass = tube_.glass(row),
      .glow = glow_ ? glow_->row_at<Light>(scratch.glow, columns, viewport.y_mm(row),
                                           viewport.mm_per_pixel)
                    : kernels::GlowRowOf<Light>{&kDark, &kDark},
      .bezel = tube_.surround().row(row, first_column, as_float(exposure.of_room)),
      .dither = dither_.at<Light>(row, first_column),
      .next_row = next_row,
  };
}

void LightPass::repaint_left_side(Scratch& scratch, int row) {
  const kernels::Columns& columns = scratch.painter.columns();
  const auto on_the_left =
      std::lower_bound(columns.x.begin(), columns.x.begin() + columns.count, 0.0F) -
      columns.x.begin();
  if (on_the_left == 0) return;
  scratch.left_painter.paint(row, scratch.left_light);
  for (int c = 0; c < 3; ++c)
    std::copy_n(scratch.left_light[c].begin(), on_the_left, scratch.light[c].begin());
}

}  // namespace flyback
