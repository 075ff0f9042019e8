#include "io/media/conversion/chroma_sharpening.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

// A blur of variance v adds v / 2 times the second difference. Halving chroma and doubling it again
// is a blur of about this many pixels squared: a tuning choice, from FFmpeg's scaler.
constexpr double kChromaVariance = 1.2;

float gain_for(const GridAxis& axis, int chroma_step) {
  return chroma_step == 1 || axis.pitch < 2 ? 0
                                            : as_float(kChromaVariance / 2 / square(axis.pitch));
}

}  // namespace

void sharpen_chroma(const Picture& art, const PixelGrid& grid, Size chroma_step,
                    PictureBuffer& to) {
  const float across = gain_for(grid.across, chroma_step.width);
  const float down = gain_for(grid.down, chroma_step.height);
  const auto [width, height] = art.size;
  for (int y = 0; y < height; ++y) {
    const Rgb<std::uint8_t*> out = to.rows(y);
    for (int x = 0; x < width; ++x) {
      Rgb<float> change{};
      for (int c = 0; c < 3; ++c) {
        const std::uint8_t* row = art.row(c, y);
        const int sideways = 2 * row[x] - row[std::max(x - 1, 0)] - row[std::min(x + 1, width - 1)];
        const int upright = 2 * row[x] - art.row(c, std::max(y - 1, 0))[x] -
                            art.row(c, std::min(y + 1, height - 1))[x];
        change[c] = across * static_cast<float>(sideways) + down * static_cast<float>(upright);
      }
      const float of_luma = 0.2126F * change[0] + 0.7152F * change[1] + 0.0722F * change[2];
      for (int c = 0; c < 3; ++c)
        out[c][x] = static_cast<std::uint8_t>(std::clamp(
            static_cast<float>(art.row(c, y)[x]) + change[c] - of_luma + 0.5F, 0.0F, 255.0F));
    }
  }
}

}  // namespace flyback
