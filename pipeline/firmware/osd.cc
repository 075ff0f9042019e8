#include "pipeline/firmware/osd.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr int kPadding = 4;

int left_of(int column) { return kPadding + column * Font::kCellWidth; }
int top_of(int row) { return kPadding + row * Font::kCellHeight; }

}  // namespace

void Osd::open(int columns, int rows, double down, OsdColour background) {
  size_ = {left_of(std::min(columns, kMostColumns)) + kPadding - 1,
           top_of(std::min(rows, kMostRows)) + kPadding - 2};
  down_ = down;
  dots_.resize(static_cast<std::size_t>(size_.width) * size_.height);
  fill(0, 0, size_, OsdColour::kCyan);
  fill(1, 1, {size_.width - 2, size_.height - 2}, background);
}

void Osd::fill(int left, int top, Size size, OsdColour colour) {
  for (int y = top; y < std::min(top + size.height, size_.height); ++y) {
    for (int x = left; x < std::min(left + size.width, size_.width); ++x) {
      dots_[y * size_.width + x] = static_cast<std::uint8_t>(colour);
    }
  }
}

void Osd::print(int column, int row, std::string_view text, OsdColour colour) {
  font_.draw(text, [&](int x, int y) {
    fill(left_of(column) + x, top_of(row) + y, {1, 1}, colour);
  });
}

void Osd::fill_row(int row, OsdColour colour) {
  fill(2, top_of(row) - 1, {size_.width - 4, Font::kCellHeight - 1}, colour);
}

void Osd::bar(int column, int row, int columns, double filled, OsdColour colour) {
  const int length = columns * Font::kCellWidth - 1;
  fill(left_of(column), top_of(row) + 3, {length, 1}, colour);
  fill(left_of(column), top_of(row) + 1, {round_to_int(filled * length), 5}, colour);
}

std::span<const std::uint8_t> Osd::dots_on(const Mode& mode, int line) const {
  if (!is_open()) return {};
  const int lines_per_dot = std::max((mode.visible_lines() + 100) / 240, 1);
  const int top = mode.v.first_active() + round_to_int(down_ * mode.visible_lines()) -
                  size_.height * lines_per_dot / 2;
  if (line < top || line >= top + size_.height * lines_per_dot) return {};
  const auto width = static_cast<std::size_t>(size_.width);
  return std::span(dots_).subspan((line - top) / lines_per_dot * width, width);
}

}  // namespace flyback
