#include "pipeline/signal/patterns.h"

#include <algorithm>

#include "pipeline/base/font.h"
#include "pipeline/base/numbers.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

using Colour = Rgb<std::uint8_t>;

Colour grey(int code) {
  const auto byte = static_cast<std::uint8_t>(code);
  return {byte, byte, byte};
}

Colour white_if(bool lit) { return grey(lit ? 255 : 0); }

template <typename Shader>
void fill(PictureBuffer& picture, const Shader& colour_at) {
  for (int y = 0; y < picture.size().height; ++y) {
    for (int x = 0; x < picture.size().width; ++x) picture.set(x, y, colour_at(x, y));
  }
}

template <int kCode>
void flat(PictureBuffer& picture) {
  fill(picture, [](int, int) { return grey(kCode); });
}

void ramp(PictureBuffer& picture) {
  fill(picture,
       [&](int x, int) { return grey(round_to_int(255.0 * x / (picture.size().width - 1))); });
}

void bars(PictureBuffer& picture) {
  constexpr std::array<Colour, 8> kBars = {{{255, 255, 255},
                                            {255, 255, 0},
                                            {0, 255, 255},
                                            {0, 255, 0},
                                            {255, 0, 255},
                                            {255, 0, 0},
                                            {0, 0, 255},
                                            {0, 0, 0}}};
  fill(picture, [&](int x, int) { return kBars[x * 8 / picture.size().width]; });
}

void crosshatch(PictureBuffer& picture) {
  const auto on_line = [](int at, int length, int cells) {
    const double cell = (length - 1.0) / cells;
    return at == round_to_int(std::round(at / cell) * cell);
  };
  fill(picture, [&](int x, int y) {
    return white_if(on_line(x, picture.size().width, 16) || on_line(y, picture.size().height, 12));
  });
}

void window(PictureBuffer& picture) {
  const auto in_middle_half = [](int at, int length) {
    return at >= length / 4 && at < length - length / 4;
  };
  fill(picture, [&](int x, int y) {
    return white_if(in_middle_half(x, picture.size().width) &&
                    in_middle_half(y, picture.size().height));
  });
}

void burst(PictureBuffer& picture) {
  constexpr std::array<int, 6> kStripePixels = {16, 8, 4, 3, 2, 1};
  fill(picture, [&](int x, int) {
    return white_if(x / kStripePixels[x * 6 / picture.size().width] % 2 == 0);
  });
}

void text(PictureBuffer& picture) {
  struct Line {
    std::string_view words;
    Colour colour;
  };
  constexpr std::array<Line, 6> kLines = {{
      {"The quick brown fox jumps over the lazy dog. ", {255, 255, 255}},
      {"C:\\> DIR /W *.EXE   0123456789 (+-=#%&@) ", {170, 170, 170}},
      {"PACK MY BOX WITH FIVE DOZEN LIQUOR JUGS! ", {255, 255, 85}},
      {"for (int i = 0; i < n; ++i) { v[i] *= g; } ", {85, 255, 85}},
      {"How vexingly quick daft zebras jump? ", {85, 255, 255}},
      {"EMEMEMEM ||||iiii HHHH mmmm WWWW .... ", {255, 85, 85}},
  }};
  const Size size = picture.size();
  const Font font;
  // The upper half has dots of two pixels, the lower half of one.
  for (int top = 4, row = 0; top + Font::kCellHeight <= size.height; ++row) {
    const int scale = top < size.height / 2 ? 2 : 1;
    const Line& line = kLines[row % kLines.size()];
    std::string words;
    const auto letters = static_cast<std::size_t>((size.width - 8) / (scale * Font::kCellWidth));
    while (words.size() < letters) words += line.words;
    font.draw(words.substr(0, letters), [&](int x, int y) {
      for (int dot = 0; dot < scale * scale; ++dot) {
        const int down = std::min(top + y * scale + dot / scale, size.height - 1);
        picture.set(4 + x * scale + dot % scale, down, line.colour);
      }
    });
    top += scale * Font::kCellHeight;
  }
}

constexpr std::array<Pattern, 9> kPatterns = {{
    {"white", "code 255", flat<255>},
    {"black", "code 0", flat<0>},
    {"grey", "code 128", flat<128>},
    {"ramp", "black on the left to white on the right", ramp},
    {"bars", "white, yellow, cyan, green, magenta, red, blue, black", bars},
    {"crosshatch", "a one-pixel grid of 16 by 12 cells", crosshatch},
    {"window", "white over the middle half of each side, on black", window},
    {"burst", "stripes of 16, 8, 4, 3, 2 and 1 pixels", burst},
    {"text", "coloured text at two sizes", text},
}};

}  // namespace

std::span<const Pattern> patterns() { return kPatterns; }

const Pattern& find_pattern(std::string_view name) {
  return kPatterns[choose_name(lower_case(name) == "gray" ? "grey" : name, names_of(kPatterns),
                               "a pattern")];
}

}  // namespace flyback
