// The phosphors: their colours, and how their light dies away.
#pragma once

#include "kernels/phosphor.h"
#include "pipeline/base/settings.h"

namespace flyback {

// What the raster's three planes hold: sRGB light, which clips the phosphors' own colours; or each
// phosphor's light, to be mixed once it has been through the mask.
enum class Channels { kSrgb, kPhosphors };

class Phosphor {
 public:
  Phosphor(const PhosphorSettings& settings, const GunSettings& gun,
           Channels channels = Channels::kSrgb);

  // From the raster's channels to sRGB.
  [[nodiscard]] const Matrix& mixing() const { return mixing_; }

  // For a field that comes this long after the one whose light is still there.
  [[nodiscard]] kernels::PhosphorParams params(double elapsed_s) const;
  // Each channel's light at full current.
  [[nodiscard]] Triple white() const { return light_at_white_ * Triple{1, 1, 1}; }
  // Until the slowest of them is down to a third of the darkest code.
  [[nodiscard]] double fading_s() const;
  // Whether a field's light still shows two fields later.
  [[nodiscard]] bool is_long() const;
  // The share of a line's light that a shutter catches, if it closes `age_s` after the line's last
  // scan.
  [[nodiscard]] double exposed_share(int channel, double age_s, double shutter_s,
                                     double field_s) const;

 private:
  [[nodiscard]] double still_to_come(int channel, double age_s) const;

  Matrix light_at_white_;
  Matrix mixing_ = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  double white_ua_;
  Triple afterglow_;
};

}  // namespace flyback
