// The PQ curve is nearly a logarithm, so an average of a mask's signals would lose most of its
// light. Chroma therefore comes from the light around each sample. Luma comes from each pixel's own
// luminance, less what that colour's luma falls short of its luminance.
#include "kernels/float_bits.h"
#include "pipeline/base/colour.h"
#include "pipeline/subsample/chroma_filters.h"

namespace flyback {
namespace {

using kernels::PqCurve;

// SMPTE ST 2084.
double pq_signal(double nits) {
  const double power = std::pow(nits / 10'000, 2610.0 / 16384);
  return std::pow((3424.0 / 4096 + 2413.0 / 128 * power) / (1 + 2392.0 / 128 * power), 2523.0 / 32);
}

std::vector<float> pq_levels() {
  using kernels::same_bits;
  std::vector<float> levels;
  for (auto bits = same_bits<std::uint32_t>(PqCurve::kDarkestLight);
       bits <= same_bits<std::uint32_t>(PqCurve::kBrightestLight);
       bits += 1U << PqCurve::kBitsBetweenEntries) {
    const double light = same_bits<float>(bits) - PqCurve::kDarkestLight;
    levels.push_back(as_float(kernels::kWhiteLevel * pq_signal(kHdrWhiteNits * light)));
  }
  return levels;
}

class Hdr10Subsampler final : public Subsampler {
 public:
  Hdr10Subsampler(const YcbcrFormat& format, double peak_nits, kernels::Target target)
      : is_subsampled_(format.step.width > 1), filters_(format, target) {
    const Matrix matrix = inverse(xyz_from(kBt2020Primaries)) * xyz_from(kSrgbPrimaries);
    for (int c = 0; c < 3; ++c)
      std::transform(matrix[c].begin(), matrix[c].end(), params_.to_bt2020[c].begin(), as_float);
    params_.ceiling = as_float(peak_nits / kHdrWhiteNits);
    params_.curve = {curve_.data()};
    constexpr double kRoundingCodes = 3;  // Of luma, chroma and dither together.
    highest_level_ =
        round_to_int(kernels::kWhiteLevel * pq_signal(peak_nits) - kRoundingCodes * kCodeLevels);
    for (int i = 0; i < filters_.count() + kDitherShifts; ++i)
      dither_.push_back(
          static_cast<Fixed>(round_to_int(0.45 * kCodeLevels * scramble_signed(0, i))));
  }

  void run(const Canvas& drawn, const YcbcrPlanes& out) override {
    for (int band = 0; band < filters_.bands() + kWriteLag; ++band) {
      const auto is_due = [&](int lag) { return band >= lag && band - lag < filters_.bands(); };
      if (is_due(0)) split(drawn, band);
      if (!is_subsampled_) {
        if (is_due(0)) write_whole_row(band, out);
        continue;
      }
      if (is_due(kShrinkLag)) shrink(band - kShrinkLag);
      if (is_due(kSharpenLag)) write_chroma(band - kSharpenLag, out);
      if (is_due(kWriteLag)) write_luma(band - kWriteLag, out);
    }
  }

 private:
  using Fixed = kernels::Fixed;
  enum Channel { kShortfall, kU, kV, kExcess, kOdd };

  // A tuning choice, which keeps the colour of scan lines.
  static constexpr kernels::RowWeights kSharpening = ChromaFilters::sharpening(0.2F);
  static constexpr double kCodeLevels = kernels::kWhiteLevel / 876.0;
  static constexpr int kDitherShifts = 1024;
  static constexpr int kShrinkLag = ChromaFilters::kShrinkReach;
  static constexpr int kSharpenLag = kShrinkLag + ChromaFilters::kSharpenReach;
  static constexpr int kWriteLag = kSharpenLag + ChromaFilters::kEnlargeReach;

  void split(const Canvas& drawn, int band) {
    for (int y = filters_.first_row(band); y < filters_.first_row(band + 1); ++y) {
      const bool is_drawn = y < drawn.size.height;
      filters_.kernels().split_linear(
          params_, drawn.row(is_drawn ? y : 0), is_drawn ? drawn.size.width : 0,
          {{{light_.rgb(y), luminance_.row(y, 0)}, {light_.rgb(y, 3), luminance_.row(y, 1)}}},
          filters_.count());
    }
  }

  void shrink(int band) {
    const Rgb<float*> mean = rgb_rows(mean_light_);
    for (int c = 0; c < 3; ++c) filters_.shrink(light_, {c, 3 + c}, band, mean[c]);
    filters_.kernels().pq_chroma(params_.curve, read_only(mean), means_.yuv(band),
                                 means_.row(band, kExcess), filters_.count());
  }

  void write_chroma(int band, const YcbcrPlanes& out) {
    for (const int c : {kShortfall, kU, kV, kExcess})
      filters_.sharpen(means_, c, band, kSharpening, chroma_.row(band, c));
    for (const int c : {kU, kV}) filters_.write({{chroma_.row(band, c)}}, out, c, band);
  }

  void write_luma(int band, const YcbcrPlanes& out) {
    for (int y = filters_.first_row(band); y < filters_.first_row(band + 1); ++y) {
      for (const int c : {kShortfall, kExcess})
        filters_.enlarge(chroma_, c, y, {own_.row(0, c), own_.row(0, kOdd + c)});
      write_own_luma(y, out);
    }
  }

  void write_whole_row(int y, const YcbcrPlanes& out) {
    for (int half = 0; half < 2; ++half) {
      filters_.kernels().pq_chroma(params_.curve, read_only(light_.rgb(y, 3 * half)),
                                   own_.yuv(0, kOdd * half), own_.row(0, kOdd * half + kExcess),
                                   filters_.count());
    }
    for (const int c : {kU, kV})
      filters_.write({{own_.row(0, c), own_.row(0, kOdd + c)}}, out, c, y);
    write_own_luma(y, out);
  }

  // The brightest channel must stay under the peak, and black must stay black.
  void write_own_luma(int y, const YcbcrPlanes& out) {
    constexpr int kNearlyBlack = kernels::kWhiteLevel / 1000;
    const int count = filters_.count();
    const int highest = highest_level_;
    for (int half = 0; half < 2; ++half) {
      Fixed* luma = luminance_.row(y, half);
      const Fixed* shortfall = own_.row(0, kOdd * half + kShortfall);
      const Fixed* excess = own_.row(0, kOdd * half + kExcess);
      const Fixed* dither = &dither_[scramble(y, half) % kDitherShifts];
      for (int i = 0; i < count; ++i) {
        const Fixed level = std::min(static_cast<Fixed>(luma[i] + shortfall[i]),
                                     static_cast<Fixed>(highest - excess[i]));
        luma[i] = static_cast<Fixed>(level + (dither[i] & (level > kNearlyBlack ? -1 : 0)));
      }
    }
    filters_.write({{luminance_.row(y, 0), luminance_.row(y, 1)}}, out, 0, y);
  }

  bool is_subsampled_;
  ChromaFilters filters_;
  std::vector<float> curve_ = pq_levels();
  kernels::SplitLinearParams params_;
  int highest_level_ = 0;
  std::vector<Fixed> dither_;
  RecentRows<float> light_ = filters_.pixel_rows<float>(3, 2 * ChromaFilters::kShrinkReach + 1);
  RecentRows<Fixed> luminance_ = filters_.pixel_rows<Fixed>(1, kWriteLag + 1);
  Plane mean_light_{filters_.count(), 3};
  RecentRows<Fixed> means_ = filters_.chroma_rows(kOdd, 2 * ChromaFilters::kSharpenReach + 1);
  RecentRows<Fixed> chroma_ = filters_.chroma_rows(kOdd, 2 * ChromaFilters::kEnlargeReach + 1);
  RecentRows<Fixed> own_ = filters_.chroma_rows(2 * kOdd, 1);  // Each pixel's, in one row.
};

}  // namespace

std::unique_ptr<Subsampler> new_hdr10_subsampler(const YcbcrFormat& format, double peak_nits,
                                                 kernels::Target target) {
  return std::make_unique<Hdr10Subsampler>(format, peak_nits, target);
}

}  // namespace flyback
