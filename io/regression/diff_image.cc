#include "io/regression/diff_image.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/figures/drawing.h"

namespace flyback {
namespace {

constexpr int kCaptionHeight = 24;
constexpr int kLongestPanel = 8192;  // Three of them must fit in Cairo's 32767.

std::uint32_t packed(int red, int green, int blue) {
  return static_cast<std::uint32_t>(red << 16 | green << 8 | blue) | 0xff000000U;
}

bool has_pixel(const Picture& picture, int x, int y) {
  return x < picture.size.width && y < picture.size.height;
}

std::uint32_t pixel_at(const Picture& picture, int x, int y) {
  return has_pixel(picture, x, y)
             ? packed(picture.row(0, y)[x], picture.row(1, y)[x], picture.row(2, y)[x])
             : packed(0, 0, 0);
}

// Where only one picture has a pixel, the difference is the greatest possible.
int difference_at(const Picture& a, const Picture& b, int x, int y) {
  if (!has_pixel(a, x, y) || !has_pixel(b, x, y)) return 255;
  int largest = 0;
  for (int c = 0; c < 3; ++c)
    largest = std::max(largest, std::abs(a.row(c, y)[x] - b.row(c, y)[x]));
  return largest;
}

// Black for none, blue within the tolerance, then from red through yellow to white at the largest.
std::uint32_t heat(int difference, int tolerance, int largest) {
  if (difference == 0) return packed(0, 0, 0);
  if (difference <= tolerance) return packed(30, 50, 140);
  const int level = 765 * (difference - tolerance) / std::max(largest - tolerance, 1);
  return packed(std::min(160 + level, 255), std::clamp(level - 130, 0, 255),
                std::clamp(level - 510, 0, 255));
}

int shrinking_for(Size size) { return 1 + (std::max(size.width, size.height) - 1) / kLongestPanel; }

}  // namespace

std::string diff_png(const Comparison& comparison) {
  const Picture a = comparison.worst[0].view(0);
  const Picture b = comparison.worst[1].view(0);
  const Size both = {std::max(a.size.width, b.size.width), std::max(a.size.height, b.size.height)};
  const int step = shrinking_for(both);
  const Size panel = {(both.width + step - 1) / step, (both.height + step - 1) / step};
  const int largest = a.size == b.size ? comparison.figures->largest_difference : 255;

  CanvasBuffer buffer({3 * panel.width, panel.height + kCaptionHeight});
  const Canvas canvas = buffer.view();
  for (int y = 0; y < panel.height; ++y) {
    std::uint32_t* row = canvas.row(y);
    for (int x = 0; x < panel.width; ++x) {
      int difference = 0;
      for (int i = 0; i < step * step; ++i) {
        difference =
            std::max(difference, difference_at(a, b, std::min(x * step + i % step, both.width - 1),
                                               std::min(y * step + i / step, both.height - 1)));
      }
      row[x] = pixel_at(a, x * step, y * step);
      row[panel.width + x] = pixel_at(b, x * step, y * step);
      row[2 * panel.width + x] = heat(difference, comparison.tolerance, largest);
    }
  }

  Drawing drawing(canvas);
  const std::array<std::string, 3> captions = {"expected", "actual",
                                               fmt::format("difference, up to {}", largest)};
  for (int i = 0; i < 3; ++i) {
    const Point corner = {1.0 * i * panel.width, 1.0 * panel.height};
    drawing.box(corner, {1.0 * panel.width, kCaptionHeight}, {0.15, 0.15, i == 1 ? 0.25 : 0.17});
    drawing.text({corner.x + 6, corner.y + kCaptionHeight / 2.0}, captions[i], {.ink = {1, 1, 1}});
  }
  return drawing.png();
}

std::string actual_png(const Comparison& comparison) {
  const Picture picture = comparison.worst[1].view(0);
  const int step = shrinking_for(picture.size);
  CanvasBuffer buffer(
      {(picture.size.width + step - 1) / step, (picture.size.height + step - 1) / step});
  const Canvas canvas = buffer.view();
  for (int y = 0; y < canvas.size.height; ++y) {
    for (int x = 0; x < canvas.size.width; ++x)
      canvas.row(y)[x] = pixel_at(picture, x * step, y * step);
  }
  return Drawing(canvas).png();
}

}  // namespace flyback
