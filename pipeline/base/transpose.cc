#include "pipeline/base/transpose.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace flyback {
namespace {

// The compilers' own vectors, since 16 bytes are all that this needs and every processor has them.
using Bytes [[gnu::vector_size(16)]] = std::uint8_t;
using Words [[gnu::vector_size(16)]] = std::uint32_t;

// a[kFirst], b[kFirst], a[kFirst + 1], b[kFirst + 1], ...
template <std::size_t kFirst, typename Vector, std::size_t... kLane>
Vector zipped(Vector a, Vector b, std::index_sequence<kLane...> /*lanes*/) {
  return __builtin_shufflevector(a, b, (kFirst + kLane / 2 + kLane % 2 * sizeof...(kLane))...);
}

// Zipping the upper half of the rows with the lower, log2(side) times over, transposes a square.
template <typename Vector, typename Pixel>
void transpose_square(const Pixel* from, std::ptrdiff_t from_stride, Pixel* to,
                      std::ptrdiff_t to_stride) {
  constexpr int kSide = sizeof(Vector) / sizeof(Pixel);
  constexpr auto kLanes = std::make_index_sequence<kSide>();
  Vector rows[kSide];
  for (int y = 0; y < kSide; ++y) std::memcpy(&rows[y], from + y * from_stride, sizeof(Vector));
  for (int round = 1; round < kSide; round *= 2) {
    Vector next[kSide];
    for (int y = 0; y < kSide / 2; ++y) {
      next[2 * y] = zipped<0>(rows[y], rows[y + kSide / 2], kLanes);
      next[2 * y + 1] = zipped<kSide / 2>(rows[y], rows[y + kSide / 2], kLanes);
    }
    for (int y = 0; y < kSide; ++y) rows[y] = next[y];
  }
  for (int y = 0; y < kSide; ++y) std::memcpy(to + y * to_stride, &rows[y], sizeof(Vector));
}

// Inlined by force: GCC may drop a call to a function that only prefetches.
template <typename Pixel>
[[gnu::always_inline]] inline void prefetch_row(const Pixel* row, int count) {
  constexpr int kPixelsPerCacheLine = 64 / sizeof(Pixel);
  for (int i = 0; i < count + kPixelsPerCacheLine - 1; i += kPixelsPerCacheLine)
    __builtin_prefetch(row + std::min(i, count - 1));
}

template <typename Vector, typename Pixel>
void transpose_in_squares(const Pixel* from, std::ptrdiff_t from_stride, Size size, Pixel* to,
                          std::ptrdiff_t to_stride) {
  constexpr int kSide = sizeof(Vector) / sizeof(Pixel);
  const Size squares = {size.width / kSide * kSide, size.height / kSide * kSide};
  for (int x = 0; x < squares.width; x += kSide) {
    // The rows that are written lie too far apart for the processor to foresee.
    constexpr int kRowsAhead = 16;
    for (int row = x + kRowsAhead; row < std::min(x + kRowsAhead + kSide, size.width); ++row)
      prefetch_row(to + row * to_stride, size.height);
    for (int y = 0; y < squares.height; y += kSide)
      transpose_square<Vector>(from + y * from_stride + x, from_stride, to + x * to_stride + y,
                               to_stride);
  }
  for (int y = 0; y < size.height; ++y) {
    for (int x = y < squares.height ? squares.width : 0; x < size.width; ++x)
      to[x * to_stride + y] = from[y * from_stride + x];
  }
}

}  // namespace

void transpose(const std::uint8_t* from, std::ptrdiff_t from_stride, Size size, std::uint8_t* to,
               std::ptrdiff_t to_stride) {
  transpose_in_squares<Bytes>(from, from_stride, size, to, to_stride);
}

void transpose(const Canvas& from, const Canvas& to) {
  if (from.encoding == Encoding::kSrgb)
    return transpose_in_squares<Words>(from.pixels, from.stride, from.size, to.pixels, to.stride);
  for (int x = 0; x < from.size.width; ++x) {
    for (int y = 0; y < from.size.height; ++y)
      std::memcpy(to.at(y, x), from.at(x, y), 2 * sizeof(std::uint32_t));
  }
}

}  // namespace flyback
