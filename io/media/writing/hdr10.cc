#include "io/media/writing/hdr10.h"

#include <algorithm>
#include <bit>

extern "C" {
#include <libavutil/mastering_display_metadata.h>
}

#include "kernels/half.h"
#include "pipeline/base/colour.h"

namespace flyback {
namespace {

constexpr Rgb<float> kLumaShares = {0.2627F, 0.6780F, 0.0593F};  // ITU-R BT.2020, Table 4.
constexpr Chromaticity kD65 = {0.3127, 0.3290};
// The curve is looked up by a float's own bits, with 32 entries to the octave.
constexpr float kDarkestLight = 0x1p-26F;
constexpr float kBrightestLight = 0x1p6F;
constexpr unsigned kBitsBetweenEntries = 18;
// A mastering display's units (ITU-T H.265, D.3.28).
constexpr int kPerChromaticity = 50'000;
constexpr int kPerNit = 10'000;

// SMPTE ST 2084.
double pq_signal(double nits) {
  const double power = std::pow(nits / 10'000, 2610.0 / 16384);
  return std::pow((3424.0 / 4096 + 2413.0 / 128 * power) / (1 + 2392.0 / 128 * power), 2523.0 / 32);
}

float luma_of(const Rgb<float>& colour) {
  return kLumaShares[0] * colour[0] + kLumaShares[1] * colour[1] + kLumaShares[2] * colour[2];
}

std::uint16_t* samples_of(AVFrame& frame, int plane, std::ptrdiff_t y) {
  return reinterpret_cast<std::uint16_t*>(frame.data[plane] + y * frame.linesize[plane]);
}

int in_units(double chromaticity) { return round_to_int(kPerChromaticity * chromaticity); }

}  // namespace

Hdr10Converter::Hdr10Converter(double peak_nits) : ceiling_(as_float(peak_nits / kHdrWhiteNits)) {
  const Matrix matrix = inverse(xyz_from(kBt2020Primaries)) * xyz_from(kSrgbPrimaries);
  for (int c = 0; c < 3; ++c)
    std::transform(matrix[c].begin(), matrix[c].end(), to_bt2020_[c].begin(), as_float);
  for (auto bits = std::bit_cast<std::uint32_t>(kDarkestLight);
       bits <= std::bit_cast<std::uint32_t>(kBrightestLight); bits += 1U << kBitsBetweenEntries)
    curve_.push_back(
        as_float(pq_signal(kHdrWhiteNits * (std::bit_cast<float>(bits) - kDarkestLight))));
  constexpr float kRoundingCodes = 3;  // Of luma, chroma and dither together.
  highest_signal_ = pq(ceiling_) - kRoundingCodes / 876;
}

float Hdr10Converter::pq(float light) const {
  const std::uint32_t bits = std::bit_cast<std::uint32_t>(light + kDarkestLight) -
                             std::bit_cast<std::uint32_t>(kDarkestLight);
  const float* entry = &curve_[bits >> kBitsBetweenEntries];
  constexpr std::uint32_t kSpan = 1U << kBitsBetweenEntries;
  return entry[0] + (entry[1] - entry[0]) * (static_cast<float>(bits % kSpan) / kSpan);
}

// Past the picture is black.
void Hdr10Converter::read_row(const AVFrame& linear, int y, std::vector<Colour>& row) const {
  std::fill(row.begin() + (y < linear.height ? linear.width : 0), row.end(), Colour{});
  const auto* halves = reinterpret_cast<const std::uint32_t*>(
      linear.data[0] + std::ptrdiff_t{std::min(y, linear.height - 1)} * linear.linesize[0]);
  for (std::ptrdiff_t x = 0; x < linear.width && y < linear.height; ++x) {
    const Colour own = {kernels::from_half(halves[2 * x]), kernels::from_half(halves[2 * x] >> 16U),
                        kernels::from_half(halves[2 * x + 1])};
    for (int c = 0; c < 3; ++c)
      row[x][c] = std::clamp(
          to_bt2020_[c][0] * own[0] + to_bt2020_[c][1] * own[1] + to_bt2020_[c][2] * own[2], 0.0F,
          ceiling_);
  }
}

// The rows that share one row of chroma.
void Hdr10Converter::write_band(const AVFrame& linear, int top, Size step, AVFrame& out) {
  for (int y = 0; y < step.height; ++y) read_row(linear, top + y, rows_[y]);
  for (int x = 0; x < out.width; ++x) {
    for (int c = 0; c < 3; ++c) means_[x][c] = (rows_[0][x][c] + rows_[step.height - 1][x][c]) / 2;
  }
  for (int x = 0; x < out.width; x += step.width) {
    // Sited on the left pixel. These weights pass nothing with a period of two pixels or three.
    Colour around = means_[x];
    const auto beside = [&](int by) -> const Colour& {
      return means_[std::clamp(x + by, 0, out.width - 1)];
    };
    for (int c = 0; c < 3 && step.width > 1; ++c)
      around[c] =
          (4 * around[c] + 3 * (beside(-1)[c] + beside(1)[c]) + beside(-2)[c] + beside(2)[c]) / 12;
    const Colour signal = {pq(around[0]), pq(around[1]), pq(around[2])};
    const float luma = luma_of(signal);
    const auto chroma = [&](int c) {
      return static_cast<std::uint16_t>(512.5F + 448 * (signal[c] - luma) / (1 - kLumaShares[c]));
    };
    samples_of(out, 1, top / step.height)[x / step.width] = chroma(2);
    samples_of(out, 2, top / step.height)[x / step.width] = chroma(0);

    // A colour's luma is less than its luminance's, and its brightest channel must stay under the
    // peak.
    const float shortfall = luma - pq(luma_of(around));
    const float highest = highest_signal_ - (std::max({signal[0], signal[1], signal[2]}) - luma);
    for (int y = 0; y < step.height; ++y) {
      for (int each = x; each < x + step.width; ++each) {
        const float own =
            std::clamp(pq(luma_of(rows_[y][each])) + shortfall, 0.0F, std::max(highest, 0.0F));
        const float dither = own > 1e-3F ? 0.45F * as_float(scramble_signed(top + y, each)) : 0;
        samples_of(out, 0, top + y)[each] = static_cast<std::uint16_t>(64.5F + 876 * own + dither);
      }
    }
  }
}

void Hdr10Converter::run(const AVFrame& linear, AVFrame& out) {
  const AVPixFmtDescriptor& format = *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(out.format));
  const Size step = {1 << format.log2_chroma_w, 1 << format.log2_chroma_h};
  for (std::vector<Colour>* row : {&rows_[0], &rows_[1], &means_}) row->resize(out.width);
  for (int top = 0; top < out.height; top += step.height) write_band(linear, top, step, out);
}

void describe_hdr10(AVStream& stream, double peak_nits) {
  const auto ratio = [](double chromaticity) {
    return AVRational{in_units(chromaticity), kPerChromaticity};
  };
  AVMasteringDisplayMetadata display{};
  for (int c = 0; c < 3; ++c) {
    display.display_primaries[c][0] = ratio(kBt2020Primaries[c].x);
    display.display_primaries[c][1] = ratio(kBt2020Primaries[c].y);
  }
  display.white_point[0] = ratio(kD65.x);
  display.white_point[1] = ratio(kD65.y);
  display.min_luminance = {1, kPerNit};
  display.max_luminance = {kPerNit * ceil_to_int(peak_nits), kPerNit};
  display.has_primaries = display.has_luminance = 1;
  const auto peak = static_cast<unsigned>(ceil_to_int(peak_nits));
  av::set_side_data(stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA, display);
  av::set_side_data(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AVContentLightMetadata{peak, peak});
}

std::string x265_hdr10_parameters(double peak_nits) {
  const auto pair = [](Chromaticity colour) {
    return fmt::format("({},{})", in_units(colour.x), in_units(colour.y));
  };
  return fmt::format(":hdr10=1:master-display=G{}B{}R{}WP{}L({},1):max-cll={},{}",
                     pair(kBt2020Primaries[1]), pair(kBt2020Primaries[2]),
                     pair(kBt2020Primaries[0]), pair(kD65), kPerNit * ceil_to_int(peak_nits),
                     ceil_to_int(peak_nits), ceil_to_int(peak_nits));
}

}  // namespace flyback
