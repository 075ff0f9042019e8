#include "pipeline/signal/input_voltage.h"

#include <algorithm>

#include "kernels/noise.h"
#include "pipeline/signal/wire.h"

namespace flyback {
namespace {

using kernels::NoiseParams;

constexpr double kNoisePeakOverRms = NoiseParams::kMean / NoiseParams::kDeviation;
// Each kind of noise has its own numbers. Those of the pixels are the channels'.
constexpr int kClampNoise = 3;
constexpr int kSyncNoise = 6;

}  // namespace

InputVoltage::InputVoltage(const GraphicsCard& card, const SignalSettings& signal,
                           std::uint64_t seed)
    : card_(card),
      signal_(signal),
      seed_(seed),
      pixel_ns_(card.mode().pixel_ns()),
      response_(signal.edge_ns, signal.cable_m),
      settling_pixels_(ceil_to_int(response_.settling_ns() / pixel_ns_)),
      extents_(static_cast<std::size_t>(card.mode().v.active)) {
  for (int phase = 0; phase < kPhases; ++phase) {
    for (int back = 0; back <= settling_pixels_; ++back) {
      const double since_ns = (back + (phase + 1.0) / kPhases) * pixel_ns_;
      taps_[phase].push_back(response_.level(since_ns) - response_.level(since_ns - pixel_ns_));
    }
  }
}

double InputVoltage::sent_v(int channel, int pixel) const {
  const Mode& mode = card_.mode();
  const int lines_on = pixel < 0 ? -1 : pixel >= mode.line_pixels() ? 1 : 0;
  const int x = pixel - lines_on * mode.line_pixels();
  const int number = card_.line().number + lines_on;
  if (sync_tip(signal_, mode, channel, number >= 0 && number < mode.v.sync).holds(x))
    return kSyncOnGreenV;
  const int column = x - mode.h.first_active();
  const int row = card_.picture_row_of(number);
  if (column < 0 || column >= mode.h.active || row < 0) return 0;
  const Picture& picture = card_.picture();
  const int y = row * picture.size.height / mode.v.active;
  const int code = picture.row(channel, y)[column * picture.size.width / mode.h.active];
  return volts_per_code(signal_) * code;
}

bool InputVoltage::is_blank_between(int first_pixel, int last_pixel) const {
  const Timing& h = card_.mode().h;
  if (signal_.sync != SyncKind::kGreen)
    return first_pixel >= -h.front && last_pixel < h.first_active();
  return first_pixel >= h.sync && last_pixel < h.first_active() && !card_.line().vertical_sync;
}

// As the kernel makes it, though not the same numbers.
double InputVoltage::noise_v(int source, int place) const {
  if (signal_.noise_v == 0) return 0;
  const LineTiming& line = card_.line();
  const std::uint64_t bytes = scramble(seed_ + static_cast<std::uint64_t>(line.field),
                                       static_cast<std::uint64_t>(8 * line.number + source) << 32U |
                                           static_cast<std::uint32_t>(place));
  double sum = 0;
  for (unsigned shift = 0; shift < 32; shift += 8)
    sum += static_cast<double>(bytes >> shift & 0xffU);
  return signal_.noise_v * (sum - NoiseParams::kMean) / NoiseParams::kDeviation;
}

double InputVoltage::green_noise_v(int stretch, double length_ns) const {
  return noise_v(kSyncNoise, stretch) * std::sqrt(std::min(pixel_ns_ / length_ns, 1.0));
}

Triple InputVoltage::mean_v(Interval pulse) const {
  Triple mean = {signal_.offset_v, signal_.offset_v, signal_.offset_v};
  if (pulse.empty()) return mean;
  const double length_ns = pulse.end_ns - pulse.begin_ns;
  const int first = floor_to_int((pulse.begin_ns - response_.settling_ns()) / pixel_ns_);
  const int last = floor_to_int(pulse.end_ns / pixel_ns_ - 1e-9);
  for (int c = 0; c < 3 && signal_.noise_v > 0; ++c)
    mean[c] += noise_v(kClampNoise + c, 0) * std::sqrt(std::min(pixel_ns_ / length_ns, 1.0));
  if (is_blank_between(first, last)) return mean;
  for (int c = 0; c < 3; ++c) {
    double level_v = sent_v(c, first);
    mean[c] += level_v;
    for (int pixel = first + 1; pixel <= last; ++pixel) {
      const double step_v = sent_v(c, pixel) - level_v;
      if (step_v == 0) continue;
      level_v += step_v;
      const double at_ns = pixel * pixel_ns_;
      mean[c] +=
          step_v *
          (response_.area_ns(pulse.end_ns - at_ns) - response_.area_ns(pulse.begin_ns - at_ns)) /
          length_ns;
    }
  }
  return mean;
}

const InputVoltage::Extent& InputVoltage::extent_over(int code) {
  const Picture& picture = card_.picture();
  const int row = row_in(picture, card_.mode(), card_.line());
  Extent& extent = extents_[row];
  if (extent.code == code && extent.serial == card_.pictures_shown()) return extent;
  const Rgb<const std::uint8_t*> rows = {picture.row(0, row), picture.row(1, row),
                                         picture.row(2, row)};
  const auto dark = [&](int from, int count) {
    std::uint8_t brightest = 0;
    for (int x = from; x < from + count; ++x)
      brightest = std::max(std::max(brightest, rows[0][x]), std::max(rows[1][x], rows[2][x]));
    return brightest <= code;
  };
  // In blocks first, which the compiler vectorises: a dark film has many dark rows.
  constexpr int kBlock = 32;
  extent = {card_.pictures_shown(), code, 0, picture.size.width};
  while (extent.end - extent.begin >= kBlock && dark(extent.begin, kBlock)) extent.begin += kBlock;
  while (extent.end > extent.begin && dark(extent.begin, 1)) ++extent.begin;
  while (extent.end - extent.begin >= kBlock && dark(extent.end - kBlock, kBlock))
    extent.end -= kBlock;
  while (extent.end > extent.begin && dark(extent.end - 1, 1)) --extent.end;
  return extent;
}

double InputVoltage::excess_v(int pixel, int phase, const Triple& thresholds_v) const {
  if (phase < 0) return excess_v(pixel - 1, kPhases - 1, thresholds_v);
  double most_v = -HUGE_VAL;
  for (int c = 0; c < 3; ++c) {
    double level_v = signal_.offset_v + noise_v(c, pixel);
    for (int at = pixel; const double tap : taps_[phase]) level_v += tap * sent_v(c, at--);
    most_v = std::max(most_v, level_v - thresholds_v[c]);
  }
  return most_v;
}

// Within a pixel that ends on the other side of the thresholds than it begins.
double InputVoltage::crossing_ns(int pixel, const Triple& thresholds_v) const {
  double before_v = excess_v(pixel, -1, thresholds_v);
  for (int phase = 0; phase < kPhases; ++phase) {
    const double after_v = excess_v(pixel, phase, thresholds_v);
    if ((after_v > 0) != (before_v > 0))
      return (pixel + (phase + before_v / (before_v - after_v)) / kPhases) * pixel_ns_;
    before_v = after_v;
  }
  return pixel * pixel_ns_;
}

// No edge overshoots, so the codes and the noise's peak say where there can be anything to find.
Interval InputVoltage::time_above(const Triple& thresholds_v) {
  const Mode& mode = card_.mode();
  const auto [lowest_v, highest_v] =
      std::minmax({thresholds_v[0], thresholds_v[1], thresholds_v[2]});
  const double needed_v = lowest_v - signal_.offset_v - kNoisePeakOverRms * signal_.noise_v;
  int begin = 0;
  int end = mode.line_pixels();
  if (needed_v >= 0) {
    if (card_.line().picture_row < 0 || signal_.amplitude_v <= needed_v) return {};
    const Extent& extent = extent_over(static_cast<int>(255 * needed_v / signal_.amplitude_v));
    if (extent.begin == extent.end) return {};
    const int repeats = mode.h.active / card_.picture().size.width;
    begin = mode.h.first_active() + extent.begin * repeats;
    end = mode.h.first_active() + extent.end * repeats;
    if (signal_.noise_v == 0 && response_.is_sharp() && lowest_v == highest_v)
      return {begin * pixel_ns_, end * pixel_ns_};
    end = std::min(end + settling_pixels_, mode.line_pixels());
  }
  const auto ends_above = [&](int pixel) { return excess_v(pixel, kPhases - 1, thresholds_v) > 0; };
  while (begin < end && !ends_above(begin)) ++begin;
  if (begin == end) return {};
  while (!ends_above(end - 1)) --end;
  return {crossing_ns(begin, thresholds_v),
          std::min(crossing_ns(end, thresholds_v), mode.line_ns())};
}

}  // namespace flyback
