#include "io/media/writing/hdr10.h"

extern "C" {
#include <libavutil/mastering_display_metadata.h>
}

#include "pipeline/base/colour.h"

namespace flyback {
namespace {

constexpr Chromaticity kD65 = {0.3127, 0.3290};
// A mastering display's units (ITU-T H.265, D.3.28).
constexpr int kPerChromaticity = 50'000;
constexpr int kPerNit = 10'000;

int in_units(double chromaticity) { return round_to_int(kPerChromaticity * chromaticity); }

}  // namespace

void describe_hdr10(AVStream& stream, double peak_nits) {
  const auto ratio = [](double chromaticity) {
    return AVRational{in_units(chromaticity), kPerChromaticity};
  };
  AVMasteringDisplayMetadata display{};
  for (int c = 0; c < 3; ++c) {
    display.display_primaries[c][0] = ratio(kBt2020Primaries[c].x);
    display.display_primaries[c][1] = ratio(kBt2020Primaries[c].y);
  }
  display.white_point[0] = ratio(kD65.x);
  display.white_point[1] = ratio(kD65.y);
  display.min_luminance = {1, kPerNit};
  display.max_luminance = {kPerNit * ceil_to_int(peak_nits), kPerNit};
  display.has_primaries = display.has_luminance = 1;
  const auto peak = static_cast<unsigned>(ceil_to_int(peak_nits));
  av::set_side_data(stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA, display);
  av::set_side_data(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AVContentLightMetadata{peak, peak});
}

// Mode 3 gives dark areas more bits, which keeps bands out of them.
std::string x265_hdr10_parameters(double peak_nits) {
  const auto pair = [](Chromaticity colour) {
    return fmt::format("({},{})", in_units(colour.x), in_units(colour.y));
  };
  return fmt::format(":hdr10=1:aq-mode=3:master-display=G{}B{}R{}WP{}L({},1):max-cll={},{}",
                     pair(kBt2020Primaries[1]), pair(kBt2020Primaries[2]),
                     pair(kBt2020Primaries[0]), pair(kD65), kPerNit * ceil_to_int(peak_nits),
                     ceil_to_int(peak_nits), ceil_to_int(peak_nits));
}

}  // namespace flyback
