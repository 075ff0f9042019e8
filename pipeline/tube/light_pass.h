// The light pass, for one size of output. Each strip of each row goes through
//
//   beam -> mask -> glass -> bezel -> sRGB
//
// in linear light, while it is in the cache. Rows are independent, so threads share them.
#pragma once

#include <optional>

#include "pipeline/base/worker_pool.h"
#include "pipeline/tube/coarse_light.h"
#include "pipeline/tube/dither.h"
#include "pipeline/tube/fixed_limits.h"
#include "pipeline/tube/retrace_lines.h"

namespace flyback {

class LightPass {
 public:
  // `kernels` must outlive it.
  LightPass(const kernels::KernelSet& kernels, const Settings& settings, const Raster& raster,
            Size size, const View& view);

  // For each field, these two, which may run at once, and then start().
  void plan_painting(const Raster& raster);
  void gather_glow(const Raster& raster, CoarseLight& coarse);
  // Until the pool has finished, the raster and the canvas are in use.
  void start(WorkerPool& pool, const Canvas& canvas);

  [[nodiscard]] const Tube& tube() const { return tube_; }
  // For the last field.
  [[nodiscard]] WhyFloats why_floats() const { return why_floats_; }

 private:
  // A monitor on its side is drawn so many rows at a time, which are then turned.
  static constexpr int kTileRows = 32;

  struct Scratch {
    explicit Scratch(const kernels::KernelSet& kernels) : painter(kernels), left_painter(kernels) {}

    // What the painters and the glow hold lines of, in this field.
    const kernels::Columns* strip = nullptr;
    RowPainter painter;
    RowPainter left_painter;
    Glow::Strip glow;
    kernels::StripRgb light{};
    kernels::StripRgbOf<kernels::Fixed> fixed_light{};
    kernels::StripRgb left_light{};
    kernels::StripRgb pattern{};
    alignas(64) std::array<std::uint32_t, std::size_t{2} * kTileRows * kernels::kStripWidth> tile{};
  };

  // A task is one strip of one band of rows. A thread's share of them is a run of bands, and goes
  // down one strip before the next.
  struct Tasks {
    LightPass* pass = nullptr;
    int strips = 0;
    int threads = 0;
    int bands_in_a_share = 0;
    void operator()(int task, int worker) const;
  };

  void draw_strip(Scratch& scratch, int index, int first_row, int end_row) const;
  void draw_rows(Scratch& scratch, StripSpan strip, int first_row, int end_row,
                 std::uint32_t* pixels, std::ptrdiff_t stride) const;
  template <typename Light>
  kernels::FaceParamsOf<Light> face_at(Scratch& scratch, int row, int first_column,
                                       std::ptrdiff_t next_row) const;
  static void repaint_left_side(Scratch& scratch, int row);

  const kernels::KernelSet& kernels_;
  Tube tube_;
  std::vector<kernels::Columns> columns_;  // Of each strip.
  Dither dither_;
  std::optional<Glow> glow_;

  // Of the field that is being drawn.
  PaintPlan plan_{kRightSide};
  PaintPlan left_plan_{kLeftSide};  // Used only while the two sides differ in focus.
  bool is_lopsided_ = false;
  RetraceLines retrace_;
  WhyFloats why_floats_;
  Canvas canvas_{};
  Tasks tasks_;
  std::vector<Scratch> scratch_;  // For each thread.
};

}  // namespace flyback
