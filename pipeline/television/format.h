// What an encoder sends: whose clocks it has, and where the picture lies in its lines.
#pragma once

#include "pipeline/signal/mode.h"
#include "pipeline/television/field.h"

namespace flyback::television {

struct Format {
  Standard standard = Standard::kNtsc;
  Scan scan = Scan::kInterlaced;
  double line_samples = 0;
  int field_half_lines = 0;
  double odd_field_short_by = 0;  // In samples. A NES leaves out a pixel.

  Size size;                 // Of the picture that the encoder must be given.
  bool is_game = false;      // If so, that is the source's own size, and its pixels are blocks.
  double picture_start = 0;  // In samples, from H-sync.
  double pixel_samples = 0;
  int first_picture_line = 0;

  [[nodiscard]] const StandardFigures& figures() const { return figures_of(standard); }
  [[nodiscard]] bool interlaced() const { return scan == Scan::kInterlaced; }
  [[nodiscard]] int picture_lines() const { return interlaced() ? size.height / 2 : size.height; }
  [[nodiscard]] double field_hz() const {
    return 2 * figures().sample_hz() / (field_half_lines * line_samples - odd_field_short_by);
  }
  // An even field has the picture's top row. The number may be negative.
  [[nodiscard]] FieldTiming field(std::int64_t number) const;
  // From the standard's line 1 in field 0, to this field's line 0.
  [[nodiscard]] std::int64_t lines_before(std::int64_t field) const;
  bool operator==(const Format&) const = default;
};

// For a source that is no game, or whose size does not fit: 720x480i or 720x576i.
Format broadcast_format(Standard standard, Console console = Console::kNone);
// For a game of this size. The Apple II and the CGA are NTSC, whatever is asked.
Format game_format(Standard standard, Console console, Size size);

// The part of each line and field that a decoder puts out.
enum class Window {
  kPicture,   // Just the source's picture.
  kStandard,  // The standard's active area, with any black that lies round a console's picture.
};

// Where that lies.
struct Area {
  double start = 0;  // Of the first pixel's left edge, in samples from H-sync.
  int width = 0;
  int first_line = 0;
  int lines = 0;  // In a field.
};
Area area_of(const Format& format, Window window);

// A decoder's output. A pixel is a sample, within 0.04%.
Mode decoded_mode(const Format& format, Window window);

}  // namespace flyback::television
