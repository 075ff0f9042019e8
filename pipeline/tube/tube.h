// The light pass, for one size of output. Each strip of each row goes through
//
//   beam -> mask -> glass -> bezel -> sRGB
//
// in linear light, while it is in the first-level cache. Rows are independent, so threads share
// them. An ordinary picture in sRGB is drawn in fixed point, and any other in floats.
#pragma once

#include <optional>

#include "pipeline/base/worker_pool.h"
#include "pipeline/tube/coarse_light.h"
#include "pipeline/tube/exposure.h"
#include "pipeline/tube/glow.h"
#include "pipeline/tube/retrace_lines.h"
#include "pipeline/tube/shadow_mask.h"
#include "pipeline/tube/surround.h"

namespace flyback {

class Tube {
 public:
  // `kernels` must outlive it.
  Tube(const kernels::KernelSet& kernels, const Settings& settings, const Raster& raster, Size size,
       const View& view);
  [[nodiscard]] bool suits(const Settings& settings, const Raster& raster, Size size,
                           const View& view) const;

  [[nodiscard]] static bool has_glow(const TubeSettings& tube) {
    return tube.halation > 0 || tube.diffusion > 0 || tube.bezel;
  }

  // Both, in this order, for each field.
  void gather_glow(const Raster& raster, CoarseLight& coarse);
  // Until the pool has finished, the raster and the canvas are in use.
  void start_drawing(const Raster& raster, WorkerPool& pool, const Canvas& canvas);

  // The point of the picture that is seen at a pixel, as shares of it from its top left.
  [[nodiscard]] Point picture_point(Point pixel) const;

 private:
  // A monitor on its side is drawn so many rows at a time, which are then turned.
  static constexpr int kTileRows = 32;

  struct Scratch {
    Painter::Strip lines;
    Painter::Strip left_lines;
    Glow::Strip glow;
    kernels::StripRgb light{};
    kernels::StripRgbOf<kernels::Fixed> fixed_light{};
    kernels::StripRgb left_light{};
    kernels::StripRgb pattern{};
    alignas(64) std::array<std::uint32_t, std::size_t{2} * kTileRows * kernels::kStripWidth> tile{};
  };

  // A task is one strip of one band of rows.
  struct Drawing {
    Tube* tube = nullptr;
    const Raster* raster = nullptr;
    Canvas canvas{};
    int strips = 0;
    int bands = 0;
    void operator()(int task, int worker) const;
  };

  void draw_strip(const Raster& raster, Scratch& scratch, StripSpan strip, int first_row,
                  int end_row, const Canvas& canvas) const;
  void draw_rows(const Raster& raster, Scratch& scratch, StripSpan strip, int first_row,
                 int end_row, std::uint32_t* pixels, std::ptrdiff_t stride) const;
  template <typename Light>
  kernels::FaceParamsOf<Light> face_at(Scratch& scratch, int row, int first_column,
                                       std::ptrdiff_t next_row) const;
  [[nodiscard]] bool suits_fixed(const Raster& raster) const;
  void repaint_left_side(Scratch& scratch, int row) const;
  void stain(const Raster& raster, int row, const kernels::Columns& columns,
             kernels::StripRgb& light) const;
  [[nodiscard]] kernels::GlassRow glass_at(int row) const;
  [[nodiscard]] double damper_shadow(int row) const;

  const kernels::KernelSet& kernels_;
  TunedTube tuned_;
  const TubeSettings& settings_ = tuned_.tube;
  PhosphorSettings phosphor_;
  double temperature_k_;
  Point picture_mm_;
  double line_pitch_mm_;
  View view_;
  Outline outline_;
  Viewport viewport_;
  Exposure exposure_;
  Optics optics_;

  Painter painter_;
  Painter left_painter_;  // Used only while the two sides differ in focus.
  bool is_lopsided_ = false;
  bool is_fixed_ = false;
  RetraceLines retrace_;
  ShadowMask mask_;
  std::optional<Glow> glow_;
  Surround surround_;
  std::vector<kernels::GlassRow> glass_;  // For each row.
  std::vector<float> dither_;
  std::vector<kernels::Fixed> fixed_dither_;
  std::vector<Scratch> scratch_;
  Drawing drawing_;
};

}  // namespace flyback
