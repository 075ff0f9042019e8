#include "pipeline/subsample/chroma_filters.h"

namespace flyback {
namespace {

using kernels::EvenAndOdd;
using kernels::Fixed;
using kernels::RowWeights;
using kernels::SummedRows;

// From two pixels before a pair to two after it. Both have no response at periods of 2 and 3
// pixels, and under 5% between.
constexpr RowWeights kShrinkToCentre = {1 / 24.F, 4 / 24.F, 7 / 24.F, 7 / 24.F, 4 / 24.F, 1 / 24.F};
constexpr RowWeights kShrinkToLeft = {1 / 12.F, 3 / 12.F, 4 / 12.F, 3 / 12.F, 1 / 12.F};

// Bicubic, as libswscale has it: a quarter of a sample before the third, and half-way.
constexpr RowWeights kEnlargeByAQuarter = {-0.028F, 0.24F, 0.872F, -0.084F};
constexpr RowWeights kEnlargeByAHalf = {-0.075F, 0.575F, 0.575F, -0.075F};

// ITU-T H.273, section 8.3.
std::array<kernels::CodeRange, 3> ranges_of(const YcbcrFormat& format) {
  const int unit = 1 << (format.bits - 8);
  const int top = 256 * unit - 1;
  const auto range = [&](int zero, int span, float signal, int lowest) {
    return kernels::CodeRange{format.bits, zero,
                              static_cast<float>(span) / (signal * kernels::kWhiteLevel), lowest,
                              lowest + span};
  };
  const auto chroma = [&](float share) {
    return format.is_full_range ? range(128 * unit, top, 2 * (1 - share), 0)
                                : range(128 * unit, 224 * unit, 2 * (1 - share), 16 * unit);
  };
  return {format.is_full_range ? range(0, top, 1, 0) : range(16 * unit, 219 * unit, 1, 16 * unit),
          chroma(format.matrix.blue), chroma(format.matrix.red)};
}

}  // namespace

ChromaFilters::ChromaFilters(const YcbcrFormat& format, kernels::Target target)
    : format_(format),
      kernels_{target},
      count_((format.size.width + 1) / 2),
      ranges_(ranges_of(format)),
      float_scratch_(count_, 2),
      level_scratch_(count_, 2, kernels::kLevelBlock),
      zeros_(count_, 1) {}

template <typename Sample>
void ChromaFilters::sum(const RowWeights& weights, const SummedRows<Sample>& rows,
                        Sample* out) const {
  kernels::either<Sample>(kernels_.row_sum, kernels_.level_sum)(weights, rows, out, count_);
}

template <typename Sample>
const Sample* ChromaFilters::sum_down(const RowWeights& weights, const SummedRows<Sample>& rows,
                                      int scratch_row) {
  Sample* row = kernels::either<Sample>(float_scratch_, level_scratch_).row(scratch_row);
  if (halves_rows()) {
    sum(weights, rows, row);
  } else {
    std::copy_n(rows[2], count_, row);
  }
  extend(row, count_, kEnlargeReach, kEnlargeReach);
  return row;
}

template <typename Sample>
void ChromaFilters::shrink(RecentRows<Sample>& pixels, EvenAndOdd<int> planes, int band,
                           Sample* out) {
  const auto down = [&](int half) {
    SummedRows<Sample> rows;
    for (int k = 0; k < kShrinkToCentre.count; ++k)
      rows[k] = pixels.row(first_row(band) + k - 2, planes[half]);
    return sum_down(kShrinkToCentre, rows, half);
  };
  const Sample* even = down(0);
  const Sample* odd = down(1);
  sum<Sample>(format_.siting == Siting::kLeft ? kShrinkToLeft : kShrinkToCentre,
              {even - 1, odd - 1, even, odd, even + 1, odd + 1}, out);
}
template void ChromaFilters::shrink(RecentRows<float>&, EvenAndOdd<int>, int, float*);
template void ChromaFilters::shrink(RecentRows<Fixed>&, EvenAndOdd<int>, int, Fixed*);

void ChromaFilters::sharpen(RecentRows<Fixed>& chroma, int plane, int band,
                            const RowWeights& weights, Fixed* out) {
  const auto row = [&](int k) { return chroma.row(band + k, plane); };
  const Fixed* down = sum_down<Fixed>(weights, {row(-1), row(0), row(0), row(1)}, 0);
  sum<Fixed>(weights, {down - 1, down, down, down + 1}, out);
}

const Fixed* ChromaFilters::enlarge_down(RecentRows<Fixed>& chroma, int plane, int y,
                                         Fixed* spare) const {
  if (!halves_rows()) return chroma.row(y, plane);
  const auto row = [&](int k) { return chroma.row(y / 2 + (y % 2 == 0 ? k : -k), plane); };
  sum<Fixed>(kEnlargeByAQuarter, {row(-2), row(-1), row(0), row(1)}, spare);
  return spare;
}

void ChromaFilters::enlarge(RecentRows<Fixed>& chroma, int plane, int y, EvenAndOdd<Fixed*> out) {
  Fixed* even = out[0];
  if (const Fixed* down = enlarge_down(chroma, plane, y, even); down != even)
    std::copy_n(down, count_, even);
  extend(even, count_, kEnlargeReach, kEnlargeReach);
  sum<Fixed>(kEnlargeByAHalf, {even - 1, even, even + 1, even + 2}, out[1]);
}

void ChromaFilters::write(kernels::LevelRows rows, const YcbcrPlanes& out, int plane, int y) const {
  if (rows.rise == nullptr) rows.rise = zeros_.row(0);
  kernels_.codes(ranges_[plane], rows, out.row(plane, y),
                 format_.size.width / (plane == 0 ? 1 : format_.step.width));
}

}  // namespace flyback
