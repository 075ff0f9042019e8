#include "pipeline/base/font.h"

#include "pipeline/base/assets.h"
#include "pipeline/base/text.h"

namespace flyback {

// The file shows the glyphs as they look, in ASCII order, sixteen to a band.
Font::Font() {
  constexpr int kGlyphsPerBand = 16;
  int row = 0;
  for (const std::string_view line : split(asset_text("font.txt"), '\n')) {
    if (line.empty()) continue;
    int glyph = row / kRows * kGlyphsPerBand;
    for (const std::string_view dots : words_of(line)) {
      for (int x = 0; x < kColumns; ++x) {
        if (dots.at(x) == '#') glyphs_.at(glyph).at(row % kRows) |= 1 << x;
      }
      ++glyph;
    }
    ++row;
  }
}

}  // namespace flyback
