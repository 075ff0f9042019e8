#include "pipeline/television/decoder.h"

#include <algorithm>

namespace flyback::television {
namespace {

// The TDA8362's.
constexpr double kTrapQ = 2;
constexpr double kBandPassQ = 3;
constexpr double kDemodulatorHz = 650e3;
constexpr double kHueRangeDeg = 45;

constexpr double kMostPeaking = 1.5;  // A tuning choice.
// Less than this is the slicer's own rounding.
constexpr double kLeastLateNs = 3;

constexpr int kLumaLead = 16;  // How far the filters after the separation reach, in whole vectors.
constexpr int kChromaLead = 32;
constexpr int kLongestLine = 1200;
constexpr int kDecodedLinesInATask = 16;

// What a demodulator makes of a colour, as a multiple of B-Y's gain.
struct Axis {
  double gain = 0;
  double angle_deg = 0;
};
constexpr Rgb<Axis> kUsAxes = {{{0.83, 112}, {0.30, 252}, {1, 0}}};  // The CXA2025AS's.

// From U + jV to R-Y, G-Y and B-Y: the real part of the product with the conjugate of these.
Rgb<std::complex<double>> difference_axes(ColourAxes axes) {
  if (axes == ColourAxes::kUs) {
    const auto of = [](Axis axis) {
      return std::polar(axis.gain / kUScale, axis.angle_deg * kPi / 180);
    };
    return {of(kUsAxes[0]), of(kUsAxes[1]), of(kUsAxes[2])};
  }
  const std::complex<double> red(0, 1 / kVScale);
  const std::complex<double> blue(1 / kUScale, 0);
  return {red, -(kRedInLuma * red + kBlueInLuma * blue) / kGreenInLuma, blue};
}

double colour_band_hz(const StandardFigures& figures) {
  return 1 / std::hypot(2 * kBandPassQ / figures.subcarrier_hz, 1 / kDemodulatorHz);
}

double from_neutral(double control) { return (control - 50) / 50; }

}  // namespace

Decoder::Decoder(const kernels::TelevisionKernels& kernels, const Format& format, Window window,
                 WorkerPool& pool)
    : kernels_(kernels),
      pool_(pool),
      figures_(format.figures()),
      is_pal_(format.standard == Standard::kPal),
      interlaced_(format.interlaced()),
      area_(area_of(format, window)),
      trap_(subcarrier_trap(kTrapQ)),
      composite_band_(subcarrier_band(colour_band_hz(figures_) / figures_.sample_hz())),
      svideo_band_(subcarrier_band(kDemodulatorHz / figures_.sample_hz())),
      scratch_(static_cast<std::size_t>(pool.size()), Plane(kLongestLine, kRows, 2 * kChromaLead)) {
  const Size size = {area_.width, area_.lines * (interlaced_ ? 2 : 1)};
  codes_ = {size.width, 3 * size.height};
  const std::ptrdiff_t stride = codes_.stride();
  decoded_.picture = {size,
                      {codes_.row(0), codes_.row(size.height), codes_.row(2 * size.height)},
                      {stride, stride, stride}};
}

void Decoder::configure(const Settings& settings) {
  has_comb_ = settings.decoder.separation == Separation::kComb;
  has_delay_line_ = is_pal_ && settings.decoder.pal_delay_line;
  set_matrix(settings);
  if (!update_if_changed(sharpness_, {settings.controls.sharpness})) return;
  const double amount = from_neutral(settings.controls.sharpness);
  const Filter peak = peaking(amount > 0 ? kMostPeaking * amount : amount);
  luma_filters_ = {peak};
  for (int phase = 1; phase < kPhases; ++phase)
    luma_filters_.push_back(in_series(low_pass(0.5, 3, 1.0 * phase / kPhases), peak));
}

void Decoder::set_matrix(const Settings& settings) {
  const Controls& controls = settings.controls;
  const double codes_per_v = 255 / (figures_.white_v - figures_.black_v);
  // Halved, since the kernel adds two lines.
  const std::complex<double> control =
      std::polar(codes_per_v * (1 + from_neutral(controls.saturation)) / 2,
                 -from_neutral(controls.hue) * kHueRangeDeg * kPi / 180);
  const Rgb<std::complex<double>> axes = difference_axes(settings.decoder.axes);
  for (int c = 0; c < 3; ++c) {
    matrix_.per_u[c] = as_float((axes[c] * control).real());
    matrix_.per_v[c] = as_float((axes[c] * control).imag());
  }
}

const Decoded& Decoder::decode(const Field& field) {
  assert(area_.first_line + area_.lines <= field.lines);
  sync_.separate(field);
  burst_.lock(field, sync_);
  pool_.run(
      (area_.lines + kDecodedLinesInATask - 1) / kDecodedLinesInATask, [&](int task, int worker) {
        const int first = task * kDecodedLinesInATask;
        const int end = std::min(first + kDecodedLinesInATask, area_.lines);
        decode_lines(field, area_.first_line + first, area_.first_line + end, scratch_[worker]);
      });

  decoded_.sync.resize(static_cast<std::size_t>(field.lines));
  for (int number = 0; number < field.lines; ++number) {
    decoded_.sync[number] = {sync_.line(number).has_pulse,
                             late_samples(field, number) * field.sample_ns()};
  }
  decoded_.has_vertical_sync = sync_.has_vertical_sync();
  decoded_.has_colour = burst_.has_colour();
  ++decoded_.picture.serial;
  return decoded_;
}

// Fills rows[kChroma] from sample `first` on, and returns the luma of the same samples.
const float* Decoder::separate(const Field& field, int first, int count, Plane& rows) const {
  const auto keep_band = [&](const Filter& band, const float* in) {
    kernels_.fir(band.params(), in - kLumaLead, rows.row(kChroma) - kLumaLead,
                 count + kLumaLead + 1);
  };
  const float* in = field.volts.data() + first;
  if (field.has_separate_chroma) {
    keep_band(svideo_band_, field.chroma_v.data() + first);
    return in;
  }
  float* luma = rows.row(kLuma);
  if (has_comb_) {
    // The delay is a number of cycles, whatever the line's length: one line of NTSC, or two of PAL.
    const int delay = round_to_int(4 * figures_.cycles_per_line * (is_pal_ ? 2 : 1));
    kernels_.comb(delay, in - kChromaLead, luma - kChromaLead, rows.row(kCombed) - kChromaLead,
                  count + 2 * kChromaLead);
    keep_band(composite_band_, rows.row(kCombed));
  } else {
    kernels_.fir(trap_.params(), in - kLumaLead, luma - kLumaLead, count + 2 * kLumaLead);
    keep_band(composite_band_, in);
  }
  return luma;
}

void Decoder::demodulate(int line, int first, int count, Plane& rows) const {
  // U rides on the sine and V on the cosine, so sample i has the axis j * (-j)^i.
  constexpr std::array<std::complex<double>, 4> kAxes = {{{0, 1}, {1, 0}, {0, -1}, {-1, 0}}};
  const BurstLock::Line& lock = burst_.line(line);
  const std::complex<double> now = lock.correction * kAxes[first & 3];
  const std::complex<double> next = lock.correction * kAxes[(first + 1) & 3];
  kernels_.demodulate({{as_float(now.real()), as_float(next.real())},
                       {as_float(lock.v_sign * now.imag()), as_float(lock.v_sign * next.imag())}},
                      rows.row(kChroma), rows.row(kU + line % 2), rows.row(kV + line % 2), count);
}

double Decoder::late_samples(const Field& field, int line) const {
  const double late = sync_.line(line).late;
  return std::abs(late) * field.sample_ns() < kLeastLateNs ? 0 : late;
}

// The middle of the line's first pixel, in kPhases to a sample. It lies a whole number of samples
// after H-sync, so that lines of whole samples need no interpolation.
int Decoder::fine_start(const Field& field, int line) const {
  const double delay = has_comb_ || field.has_separate_chroma ? 0 : delay_of(trap_);
  const double sync = field.line_start(line) + late_samples(field, line);
  return round_to_int((sync + std::round(area_.start + 0.5 + delay)) * kPhases);
}

void Decoder::decode_lines(const Field& field, int first_line, int end_line, Plane& rows) {
  const int height = decoded_.picture.size.height;
  const double codes_per_v = 255 / (figures_.white_v - figures_.black_v);
  for (int line = first_line - (has_delay_line_ ? 1 : 0); line < end_line; ++line) {
    const int start = fine_start(field, line);
    const float* luma = separate(field, start / kPhases, area_.width, rows);
    demodulate(line, start / kPhases, area_.width, rows);
    if (line < first_line) continue;

    const double black_v = sync_.gain() * sync_.line(line).blanking_v + figures_.black_v;
    kernels_.fir(luma_filters_[start % kPhases].params(as_float(sync_.gain() * codes_per_v),
                                                       as_float(-black_v * codes_per_v)),
                 luma, rows.row(kCodes), area_.width);

    kernels::ToRgbParams params = matrix_;
    const int other = has_delay_line_ ? line - 1 : line;
    params.luma = rows.row(kCodes);
    params.u = {rows.row(kU + line % 2), rows.row(kU + other % 2)};
    params.v = {rows.row(kV + line % 2), rows.row(kV + other % 2)};
    const int shown = line - area_.first_line;
    const int y = interlaced_ ? 2 * shown + static_cast<int>(field.number & 1) : shown;
    kernels_.to_rgb(params, {codes_.row(y), codes_.row(height + y), codes_.row(2 * height + y)},
                    area_.width);
  }
}

LineTaps Decoder::taps(const Field& field, int line) {
  line = std::clamp(line, 0, field.lines - 1);
  const int first = field.first_of(line);
  const int count = field.first_of(line + 1) - first;
  Plane& rows = scratch_.front();
  const float* luma = separate(field, first, count, rows);
  demodulate(line, first, count, rows);

  const auto copy = [&](const float* row) { return std::vector<float>(row, row + count); };
  LineTaps taps = {field.sample_ns(),
                   field.line_start(line) - first,
                   copy(field.volts.data() + first),
                   copy(luma),
                   copy(rows.row(kChroma)),
                   copy(rows.row(kU + line % 2)),
                   copy(rows.row(kV + line % 2))};
  const float range_v = as_float(figures_.white_v - figures_.black_v);
  for (int i = 0; i < count; ++i) {
    if (field.has_separate_chroma) taps.cvbs_v[i] += field.chroma_v.data()[first + i];
    taps.u[i] /= range_v;
    taps.v[i] /= range_v;
  }
  return taps;
}

}  // namespace flyback::television
