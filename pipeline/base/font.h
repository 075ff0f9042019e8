#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace flyback {

// The dot-matrix font of assets/font.txt: printable ASCII, 5 by 7 with two rows for descenders.
class Font {
 public:
  static constexpr int kCellWidth = 6;
  static constexpr int kCellHeight = 10;

  Font();

  // Calls dot(x, y) for each lit dot of the text, from (0, 0) at its top left.
  template <typename Dot>
  void draw(std::string_view text, const Dot& dot) const {
    int left = 0;
    for (const char letter : text) {
      const Glyph& glyph = glyphs_[(letter >= ' ' && letter <= '~' ? letter : '?') - ' '];
      for (int y = 0; y < kRows; ++y) {
        for (int x = 0; x < kColumns; ++x) {
          if ((glyph[y] >> x & 1) != 0) dot(left + x, y);
        }
      }
      left += kCellWidth;
    }
  }

 private:
  static constexpr int kColumns = 5;
  static constexpr int kRows = 9;
  using Glyph = std::array<int, kRows>;

  std::array<Glyph, 96> glyphs_{};
};

}  // namespace flyback
