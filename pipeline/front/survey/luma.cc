#include "pipeline/front/survey/luma.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "pipeline/base/transpose.h"

namespace flyback {
namespace {

// Tuning choices, in codes: a line of a border differs from it by no more on average, or anywhere.
constexpr int kBorderMean = 4;
constexpr int kBorderPeak = 40;
constexpr int kVisibleStep = 16;
constexpr double kBlankShare = 0.002;  // Of the pixels have such a step.

struct Run {
  int begin = 0;
  int end = 0;
};

template <typename IsContent>
Run content_among(int count, const IsContent& is_content) {
  Run run = {0, count};
  while (run.begin < run.end && !is_content(run.begin)) ++run.begin;
  while (run.begin < run.end && !is_content(run.end - 1)) --run.end;
  return run;
}

}  // namespace

Luma::Luma(Size size) : size_(size), codes_(static_cast<std::size_t>(size.width) * size.height) {}

// BT.709's weights, which leave out most of what subsampled chroma has smeared.
Luma::Luma(const Picture& picture) : Luma(picture.size) {
  const int width = size_.width;
  for (int y = 0; y < size_.height; ++y) {
    const std::uint8_t* red = picture.row(0, y);
    const std::uint8_t* green = picture.row(1, y);
    const std::uint8_t* blue = picture.row(2, y);
    std::uint8_t* out = codes_.data() + std::ptrdiff_t{y} * width;
    for (int x = 0; x < width; ++x)
      out[x] = static_cast<std::uint8_t>((54 * red[x] + 183 * green[x] + 19 * blue[x] + 128) >> 8);
  }
}

Luma Luma::transposed() const {
  Luma other(size_.transposed());
  transpose(codes_.data(), size_.width, size_, other.codes_.data(), size_.height);
  return other;
}

Luma Luma::part(const Box& box) const {
  Luma kept(box.size);
  for (int y = 0; y < box.size.height; ++y)
    std::copy_n(row(box.top + y) + box.left, box.size.width, kept.row(y));
  return kept;
}

int Luma::border_code() const {
  const int right = size_.width - 1;
  const int bottom = size_.height - 1;
  std::array<int, 4> corners = {row(0)[0], row(0)[right], row(bottom)[0], row(bottom)[right]};
  std::sort(corners.begin(), corners.end());
  return corners[1];
}

std::optional<Box> Luma::inside_border(int code) const {
  const auto stands_out = [code](const std::uint8_t* first, std::ptrdiff_t step, int count) {
    std::int64_t sum = 0;
    int peak = 0;
    for (int i = 0; i < count; ++i) {
      const int difference = std::abs(first[i * step] - code);
      sum += difference;
      peak = std::max(peak, difference);
    }
    return sum > std::int64_t{kBorderMean} * count || peak > kBorderPeak;
  };
  const Run rows =
      content_among(size_.height, [&](int y) { return stands_out(row(y), 1, size_.width); });
  if (rows.begin == rows.end) return std::nullopt;
  const Run columns = content_among(size_.width, [&](int x) {
    return stands_out(row(rows.begin) + x, size_.width, rows.end - rows.begin);
  });
  if (columns.begin == columns.end) return std::nullopt;
  return Box{columns.begin, rows.begin, {columns.end - columns.begin, rows.end - rows.begin}};
}

bool Luma::is_blank() const {
  constexpr int kApart = 4;  // So that a smoothed step counts too.
  std::int64_t steps = 0;
  std::int64_t pixels = 0;
  for (int y = 0; y < size_.height; y += kApart) {
    const std::uint8_t* codes = row(y);
    for (int x = kApart; x < size_.width; ++x)
      steps += std::abs(codes[x] - codes[x - kApart]) > kVisibleStep ? 1 : 0;
    pixels += size_.width;
  }
  return static_cast<double>(steps) < kBlankShare * static_cast<double>(pixels);
}

Box enclosing(const Box& one, const Box& other) {
  const int left = std::min(one.left, other.left);
  const int top = std::min(one.top, other.top);
  return {
      left,
      top,
      {std::max(one.right(), other.right()) - left, std::max(one.bottom(), other.bottom()) - top}};
}

Box overlap(const Box& one, const Box& other) {
  const int left = std::max(one.left, other.left);
  const int top = std::max(one.top, other.top);
  return {left,
          top,
          {std::max(std::min(one.right(), other.right()) - left, 0),
           std::max(std::min(one.bottom(), other.bottom()) - top, 0)}};
}

Box inset(const Box& box, int by) {
  return {box.left + by,
          box.top + by,
          {std::max(box.size.width - 2 * by, 0), std::max(box.size.height - 2 * by, 0)}};
}

}  // namespace flyback
