// The deflection stages and coils: from the TDA4856's outputs to where a line lands on the face.
//
// A real tube's raster is bowed and stretched, and the factory's registers straighten it. Here the
// tube's own distortion is defined as exactly what those registers cancel, and each mode's scan
// supply as exactly what fills the face. So at factory settings the picture is a true rectangle,
// and every other setting moves it by the datasheet's law.
#pragma once

#include "pipeline/board/beam_load.h"
#include "pipeline/board/line_plan.h"
#include "pipeline/firmware/deflection_driver.h"
#include "pipeline/tube/raster.h"

namespace flyback {

class Yoke {
 public:
  Yoke(const Settings& settings, const Mode& mode, const ModePreset& preset);

  // The size that the picture has at factory settings.
  static Point picture_mm(const TubeSettings& tube, const Mode& mode);

  // How far the horizontal phase is from the factory's, as a share of the line.
  [[nodiscard]] double delay_share(const tda4856::Waveforms& waveforms, double ramp) const {
    return waveforms.horizontal_phase(ramp) - factory_.horizontal_phase(ramp);
  }
  [[nodiscard]] Interval exact_flyback(double delay_share) const;
  [[nodiscard]] Interval flyback(double delay_share) const;
  [[nodiscard]] LinePlacement place(const LinePlan& line, const LineLoad& load) const;
  // How far the moire cancellers move the picture between one field and the next.
  [[nodiscard]] Point moire_mm(const tda4856::Waveforms& waveforms) const;

 private:
  [[nodiscard]] double flyback_end_pixel(double delay_share) const;
  [[nodiscard]] Interval flyback_ending_at(double pixel) const;
  [[nodiscard]] double factory_ramp_for(double current_ma, double guess) const;

  Mode mode_;
  double pixel_ns_;
  tda4856::Waveforms factory_;
  Point picture_mm_;
  double ramp_middle_;
  double mm_per_ramp_;
  double defocus_mm_;
  double corner_focus_v_;
};

}  // namespace flyback
