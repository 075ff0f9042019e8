// Video timings. A line starts at the leading edge of H-sync, and a field at that of V-sync:
//
//   | sync | back porch | active | front porch |
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pipeline/base/image.h"
#include "pipeline/base/settings.h"

namespace flyback {

struct Timing {
  int active = 0;
  int front = 0;
  int sync = 0;
  int back = 0;
  bool positive = false;

  [[nodiscard]] int blank() const { return front + sync + back; }
  [[nodiscard]] int first_active() const { return sync + back; }
  bool operator==(const Timing&) const = default;
};

enum class Scan { kProgressive, kInterlaced };

struct Mode {
  std::string name;
  double pixel_clock_mhz = 0;
  Timing h;  // Pixels.
  Timing v;  // Scan lines. If interlaced: the frame's active lines, and one field's porches.
  Scan scan = Scan::kProgressive;
  // The card repeats each row and each column of its frame buffer this often.
  int lines_per_row = 1;
  int pixels_per_column = 1;
  // The shape that the factory gives the picture. Empty for that of a listed mode: see shape().
  std::optional<double> picture_aspect{};

  [[nodiscard]] bool interlaced() const { return scan == Scan::kInterlaced; }
  // The frame buffer's.
  [[nodiscard]] Size size() const {
    return {h.active / pixels_per_column, v.active / lines_per_row};
  }
  [[nodiscard]] int line_pixels() const { return h.active + h.blank(); }
  [[nodiscard]] int visible_lines() const { return interlaced() ? v.active / 2 : v.active; }
  [[nodiscard]] double field_lines() const {
    return visible_lines() + v.blank() + (interlaced() ? 0.5 : 0);
  }
  [[nodiscard]] double pixel_ns() const { return 1e3 / pixel_clock_mhz; }
  [[nodiscard]] double line_ns() const { return line_pixels() * pixel_ns(); }
  [[nodiscard]] double field_ns() const { return field_lines() * line_ns(); }
  [[nodiscard]] double line_khz() const { return 1e6 / line_ns(); }
  [[nodiscard]] double field_hz() const { return 1e9 / field_ns(); }
  // The picture's width over its height; empty if it fills the face, whatever its pixels' shape.
  // Of the listed modes, only the widescreen ones keep their shape.
  [[nodiscard]] std::optional<double> shape() const;
  bool operator==(const Mode&) const = default;
};

std::vector<Mode> built_in_modes();

// A built-in name, WxH@HZ for a CVT timing, or an X11 modeline. Throws an Error otherwise.
Mode parse_mode(std::string_view text);

// What parse_mode() takes for a mode that it gave: its name if that will do, or its modeline.
std::string mode_text(const Mode& mode);

// Gives it the name of its size and rate.
Mode named(Mode mode);

bool accepts(const DeflectionSettings& monitor, double line_khz, double field_hz);
inline bool accepts(const DeflectionSettings& monitor, const Mode& mode) {
  return accepts(monitor, mode.line_khz(), mode.field_hz());
}

// The mode itself, or a 15 kHz one double-scanned if only that suits the monitor.
Mode adapted_to(const DeflectionSettings& monitor, const Mode& mode);

Mode preferred_mode(const DeflectionSettings& monitor);

// The listed PC or console mode of exactly this size that the monitor accepts, nearest 60 Hz.
std::optional<Mode> classic_mode(const DeflectionSettings& monitor, Size size);
// A CVT timing of this size that the monitor accepts.
std::optional<Mode> coordinated_mode(const DeflectionSettings& monitor, Size size);

}  // namespace flyback
