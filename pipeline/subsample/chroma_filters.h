// Moves rows between the pixels' resolution and chroma's. A band is the one or two rows of pixels
// that share a row of chroma.
#pragma once

#include "kernels/subsample/kernel_set.h"
#include "pipeline/base/plane.h"
#include "pipeline/subsample/subsampler.h"

namespace flyback {

// The latest few rows of a picture, with several planes in each. Beyond its top and bottom, the
// first and last rows repeat.
template <typename Sample>
class RecentRows {
 public:
  RecentRows(Size size, int planes, int rows_kept)
      : last_(size.height - 1),
        planes_(planes),
        rows_kept_(power_of_two_from(rows_kept)),
        rows_(size.width, planes * rows_kept_, kernels::kLevelBlock) {}

  [[nodiscard]] Sample* row(int y, int plane) {
    return rows_.row((std::clamp(y, 0, last_) & (rows_kept_ - 1)) * planes_ + plane);
  }
  // Three planes, from this one on.
  [[nodiscard]] Rgb<Sample*> rgb(int y, int first = 0) {
    return {row(y, first), row(y, first + 1), row(y, first + 2)};
  }
  [[nodiscard]] kernels::YuvRows<Sample> yuv(int y, int first = 0) {
    return {row(y, first), row(y, first + 1), row(y, first + 2)};
  }

 private:
  static int power_of_two_from(int least) {
    return least > 1 ? 2 * power_of_two_from((least + 1) / 2) : 1;
  }

  int last_;
  int planes_;
  int rows_kept_;
  PlaneOf<Sample> rows_;
};

class ChromaFilters {
 public:
  using Fixed = kernels::Fixed;
  // How many bands ahead each filter reads.
  static constexpr int kShrinkReach = 1;
  static constexpr int kSharpenReach = 1;
  static constexpr int kEnlargeReach = 2;

  ChromaFilters(const YcbcrFormat& format, kernels::Target target);

  [[nodiscard]] const kernels::SubsamplingKernels& kernels() const { return kernels_; }
  [[nodiscard]] int count() const { return count_; }  // Pairs of pixels in a row.
  [[nodiscard]] int bands() const { return format_.size.height / format_.step.height; }
  [[nodiscard]] int first_row(int band) const { return band * format_.step.height; }

  // Of pixels, with so many planes for the even ones and as many for the odd; and of chroma.
  template <typename Sample>
  [[nodiscard]] RecentRows<Sample> pixel_rows(int planes, int bands_kept) const {
    return {{count_, format_.size.height}, 2 * planes, first_row(bands_kept)};
  }
  [[nodiscard]] RecentRows<Fixed> chroma_rows(int planes, int bands_kept) const {
    return {{count_, bands()}, planes, bands_kept};
  }

  // Passes nothing that chroma would alias to a period of five pixels or more.
  template <typename Sample>
  void shrink(RecentRows<Sample>& pixels, kernels::EvenAndOdd<int> planes, int band, Sample* out);
  // Gives back the coarser detail that shrinking dulls.
  static constexpr kernels::RowWeights sharpening(float amount) {
    return {-amount, 1, 2 * amount, -amount};  // No weight may be over 1.
  }
  void sharpen(RecentRows<Fixed>& chroma, int plane, int band, const kernels::RowWeights& weights,
               Fixed* out);
  // To row `y` of the pixels, as a good decoder does. The result is in `spare`, or in `chroma`.
  const Fixed* enlarge_down(RecentRows<Fixed>& chroma, int plane, int y, Fixed* spare) const;
  // From samples that are sited on the even pixels, to both.
  void enlarge(RecentRows<Fixed>& chroma, int plane, int y, kernels::EvenAndOdd<Fixed*> out);

  // Plane 0, 1 or 2. A rise that is null is 0.
  void write(kernels::LevelRows rows, const YcbcrPlanes& out, int plane, int y) const;

 private:
  template <typename Sample>
  void sum(const kernels::RowWeights& weights, const kernels::SummedRows<Sample>& rows,
           Sample* out) const;
  // Into a scratch row, which can then be read past both ends. Without a step down, the row in the
  // middle is taken as it is.
  template <typename Sample>
  const Sample* sum_down(const kernels::RowWeights& weights,
                         const kernels::SummedRows<Sample>& rows, int scratch_row);
  [[nodiscard]] bool halves_rows() const { return format_.step.height == 2; }

  YcbcrFormat format_;
  kernels::SubsamplingKernels kernels_;
  int count_;
  std::array<kernels::CodeRange, 3> ranges_;
  Plane float_scratch_;
  PlaneOf<Fixed> level_scratch_;
  PlaneOf<Fixed> zeros_;
};

}  // namespace flyback
