// Subsamples the signal, which keeps colour edges sharp. Then it decodes the result, sees how much
// light each channel has lost, and raises the colour by that much:
//
//   pixels -> split -+-> shrink -> sharpen -+-> enlarge -> lost light -> shrink -> make up
//                    |                      |                                         |
//                    |                      +--------------------> + -> Cb, Cr <------+
//                    +-------------------------------------------> + -> Y' <- enlarge-+
//
// Grey without a mask loses nothing, and so comes out as the matrix alone would give it.
#include "pipeline/subsample/chroma_filters.h"

namespace flyback {
namespace {

class SrgbSubsampler final : public Subsampler {
 public:
  SrgbSubsampler(const YcbcrFormat& format, kernels::Target target)
      : matrix_(format.matrix), filters_(format, target) {}

  // Each step runs as many bands behind the first as it must wait for.
  void run(const Canvas& drawn, const YcbcrPlanes& out) override {
    for (int band = 0; band < filters_.bands() + kWriteLag; ++band) {
      const auto is_due = [&](int lag) { return band >= lag && band - lag < filters_.bands(); };
      if (is_due(0)) split(drawn, band);
      if (is_due(kShrinkLag)) shrink(band - kShrinkLag);
      if (is_due(kSharpenLag)) sharpen(band - kSharpenLag);
      if (is_due(kDecodeLag)) decode(band - kDecodeLag);
      if (is_due(kMakeUpLag)) make_up(band - kMakeUpLag, out);
      if (is_due(kWriteLag)) write_luma(band - kWriteLag, out);
    }
  }

 private:
  using Fixed = kernels::Fixed;
  enum Channel { kY, kU, kV, kOdd };  // The odd pixels' three planes follow the even ones'.

  // With that, edges are as sharp as libswscale's bicubic leaves them.
  static constexpr kernels::RowWeights kSharpening = ChromaFilters::sharpening(0.15F);
  static constexpr int kShrinkLag = ChromaFilters::kShrinkReach;
  static constexpr int kSharpenLag = kShrinkLag + ChromaFilters::kSharpenReach;
  static constexpr int kDecodeLag = kSharpenLag + ChromaFilters::kEnlargeReach;
  static constexpr int kMakeUpLag = kDecodeLag + ChromaFilters::kShrinkReach;
  static constexpr int kWriteLag = kMakeUpLag + ChromaFilters::kEnlargeReach;
  static constexpr int kBandsEnlarged = 2 * ChromaFilters::kEnlargeReach + 1;

  void split(const Canvas& drawn, int band) {
    for (int y = filters_.first_row(band); y < filters_.first_row(band + 1); ++y) {
      const bool is_drawn = y < drawn.size.height;
      filters_.kernels().split_srgb(matrix_, drawn.row(is_drawn ? y : 0),
                                    is_drawn ? drawn.size.width : 0,
                                    {pixels_.yuv(y), pixels_.yuv(y, kOdd)}, filters_.count());
    }
  }

  void shrink(int band) {
    for (const int c : {kY, kU, kV})
      filters_.shrink(pixels_, {c, kOdd + c}, band, means_.row(band, c));
  }

  void sharpen(int band) {
    for (const int c : {kU, kV})
      filters_.sharpen(means_, c, band, kSharpening, chroma_.row(band, c));
  }

  // Across, both pixels of a pair get the same chroma. The error of that is too fine to get past
  // the shrinking.
  void decode(int band) {
    for (int y = filters_.first_row(band); y < filters_.first_row(band + 1); ++y) {
      filters_.kernels().lost_light(matrix_,
                                    {{pixels_.yuv(y).read_only(), pixels_.yuv(y, kOdd).read_only()},
                                     filters_.enlarge_down(chroma_, kU, y, scratch_.row(0, kU)),
                                     filters_.enlarge_down(chroma_, kV, y, scratch_.row(0, kV)),
                                     {lost_.rgb(y), lost_.rgb(y, kOdd)}},
                                    filters_.count());
    }
  }

  void make_up(int band, const YcbcrPlanes& out) {
    const Rgb<Fixed*> lost = scratch_.rgb(0);
    for (int c = 0; c < 3; ++c) filters_.shrink(lost_, {c, kOdd + c}, band, lost[c]);
    filters_.kernels().make_up(matrix_, means_.yuv(band).read_only(), read_only(lost),
                               rises_.yuv(band), filters_.count());
    for (const int c : {kU, kV})
      filters_.write({{chroma_.row(band, c)}, rises_.row(band, c)}, out, c, band);
  }

  void write_luma(int band, const YcbcrPlanes& out) {
    for (int y = filters_.first_row(band); y < filters_.first_row(band + 1); ++y) {
      filters_.write({{pixels_.row(y, kY), pixels_.row(y, kOdd)},
                      filters_.enlarge_down(rises_, kY, y, scratch_.row(0, kY))},
                     out, kY, y);
    }
  }

  kernels::LumaShares matrix_;
  ChromaFilters filters_;
  RecentRows<Fixed> pixels_ = filters_.pixel_rows<Fixed>(3, kWriteLag + 1);
  RecentRows<Fixed> means_ = filters_.chroma_rows(3, kMakeUpLag - kShrinkLag + 1);
  RecentRows<Fixed> chroma_ = filters_.chroma_rows(3, kBandsEnlarged);
  RecentRows<Fixed> lost_ = filters_.pixel_rows<Fixed>(3, 2 * ChromaFilters::kShrinkReach + 1);
  RecentRows<Fixed> rises_ = filters_.chroma_rows(3, kBandsEnlarged);
  RecentRows<Fixed> scratch_ = filters_.chroma_rows(3, 1);
};

}  // namespace

std::unique_ptr<Subsampler> new_srgb_subsampler(const YcbcrFormat& format, kernels::Target target) {
  return std::make_unique<SrgbSubsampler>(format, target);
}

}  // namespace flyback
