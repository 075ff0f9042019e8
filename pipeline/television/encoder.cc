#include "pipeline/television/encoder.h"

#include <algorithm>

#include "pipeline/base/error.h"
#include "pipeline/television/filters.h"

namespace flyback::television {
namespace {

constexpr int kPictureSpread = 11;  // How many samples the filters spread an edge over, each way.
constexpr int kPixelMargin = 48;
constexpr int kEncodedLinesInATask = 16;

// Meets both standards: under 2 dB down at 1.3 MHz, and over 20 dB at 3.6.
constexpr double kColourCutoffHz = 2.2e6;
constexpr double kColourReachUs = 0.43;
constexpr double kBurstEdgeUs = 0.3;

// A tuning choice: the band of a console's luma, in cycles a sample. Harmonics beyond it would
// fold back as false colour.
constexpr double kLumaCutoff = 0.45;
constexpr int kLumaReach = 3;

kernels::YuvMatrix yuv_matrix(const StandardFigures& figures) {
  const Triple luma = {kRedInLuma, kGreenInLuma, kBlueInLuma};
  const double volts_per_code = (figures.white_v - figures.black_v) / 255;
  kernels::YuvMatrix matrix{};
  for (int c = 0; c < 3; ++c) {
    matrix[0][c] = as_float(volts_per_code * luma[c]);
    matrix[1][c] = as_float(volts_per_code * kUScale * ((c == 2 ? 1 : 0) - luma[c]));
    matrix[2][c] = as_float(volts_per_code * kVScale * ((c == 0 ? 1 : 0) - luma[c]));
  }
  return matrix;
}

kernels::ColourBand colour_low_pass(const StandardFigures& figures) {
  const Filter filter = low_pass(kColourCutoffHz / figures.sample_hz(),
                                 round_to_int(figures.samples_in(kColourReachUs)));
  kernels::ColourBand band = {.reach = -filter.first};
  assert(band.reach <= band.kMostReach);
  std::copy_n(filter.taps.begin() + band.reach, band.reach + 1, band.taps.begin());
  return band;
}

// A pulse with smooth edges, which are at half height at `begin` and `end`.
class SmoothPulse {
 public:
  SmoothPulse(double begin, double end, double edge_samples)
      : begin_(begin), end_(end), ramp_(edge_samples / kEdgeShareOfRamp), per_sample_(1 / ramp_) {}

  // Adds level(i) times the pulse to row[i].
  template <typename Level>
  void add_to(float* row, const Level& level) const {
    const int top = ceil_to_int(begin_ + ramp_ / 2);
    const int fall = ceil_to_int(end_ - ramp_ / 2);
    for (int i = ceil_to_int(begin_ - ramp_ / 2); i < top; ++i)
      row[i] += risen(i - begin_) * level(i);
    for (int i = top; i < fall; ++i) row[i] += level(i);
    const int past = ceil_to_int(end_ + ramp_ / 2);
    for (int i = fall; i < past; ++i) row[i] += risen(end_ - i) * level(i);
  }

 private:
  static constexpr double kEdgeShareOfRamp = 0.608;  // From 10% to 90% of 3 x^2 - 2 x^3.

  [[nodiscard]] float risen(double samples) const {
    const double x = samples * per_sample_ + 0.5;
    return as_float(x * x * (3 - 2 * x));
  }

  double begin_;
  double end_;
  double ramp_;
  double per_sample_;
};

// The luma filter's response to a step.
class LumaStep {
 public:
  LumaStep() {
    for (std::size_t i = 1; i < risen_.size(); ++i) {
      const double samples = (static_cast<double>(i) - 0.5) / kPerSample - kLumaReach;
      risen_[i] = risen_[i - 1] + windowed_sinc(samples, kLumaCutoff, kLumaReach);
    }
  }
  [[nodiscard]] double at(double samples) const {
    const double place = std::clamp(samples + kLumaReach, 0.0, 2 * kLumaReach - 1e-9) * kPerSample;
    const int whole = floor_to_int(place);
    return std::lerp(risen_[whole], risen_[whole + 1], place - whole) / risen_.back();
  }

 private:
  static constexpr int kPerSample = 64;
  std::array<double, 2 * kLumaReach * kPerSample + 1> risen_{};
};

}  // namespace

// Its rows begin at a whole cycle of the subcarrier.
struct Encoder::Line {
  int number = 0;
  int half_line = 0;  // From V-sync.
  bool is_in_odd_field = false;
  float v_sign = 1;  // PAL's switch.
  double start = 0;  // H-sync's place in the rows.
  float* luma = nullptr;
  float* chroma = nullptr;
};

Encoder::Encoder(const kernels::TelevisionKernels& kernels, const Format& format, WorkerPool& pool)
    : kernels_(kernels),
      pool_(pool),
      format_(format),
      active_(area_of(format, Window::kStandard)),
      matrix_(yuv_matrix(format.figures())),
      colour_band_(colour_low_pass(format.figures())),
      first_sample_(floor_to_int(format.picture_start) - kPictureSpread),
      samples_(
          round_up(ceil_to_int(format.size.width * format.pixel_samples) + 2 * kPictureSpread + 2,
                   kernels::kMaxLanes)) {
  tabulate_stretch();
  scratch_.reserve(static_cast<std::size_t>(pool.size()));
  for (int worker = 0; worker < pool.size(); ++worker) {
    scratch_.push_back({{format.size.width, 3},
                        {format.size.width, 3, kPixelMargin},
                        {samples_, 3},
                        {ceil_to_int(format.line_samples), 2, 2 * kernels::kMaxLanes}});
  }
}

// A game's pixels are blocks. A film's are samples of a smooth picture, and keep their whole band.
void Encoder::tabulate_stretch() {
  const double pixel = format_.pixel_samples;
  const double reach_pixels = format_.is_game ? kLumaReach / pixel + 0.5 : kLumaReach;
  const LumaStep step;
  const auto weight = [&](double from_centre) {
    if (!format_.is_game) return windowed_sinc(from_centre, 0.5, kLumaReach);
    return step.at((from_centre + 0.5) * pixel) - step.at((from_centre - 0.5) * pixel);
  };
  taps_ = ceil_to_int(2 * reach_pixels);
  first_pixels_ = {samples_, kPhases};
  weights_ = {samples_, kPhases * taps_};
  for (int phase = 0; phase < kPhases; ++phase) {
    const double start = format_.picture_start + 1.0 * phase / kPhases - first_sample_;
    for (int i = 0; i < samples_; ++i) {
      const double x = (i - start) / pixel - 0.5;
      const int first = floor_to_int(x - reach_pixels + 1e-6) + 1;
      first_pixels_.row(phase)[i] = first;
      float sum = 0;
      for (int k = 0; k < taps_; ++k)
        sum += weights_.row(phase * taps_ + k)[i] = as_float(weight(x - first - k));
      for (int k = 0; k < taps_; ++k) weights_.row(phase * taps_ + k)[i] /= sum;
    }
  }
}

void Encoder::encode(const Picture& picture, std::int64_t number, const Options& options,
                     Field& field) {
  if (picture.size != Size{} && picture.size != format_.size) {
    throw Error("a picture of {}x{} does not fit an encoder for {}x{}", picture.size.width,
                picture.size.height, format_.size.width, format_.size.height);
  }
  static_cast<FieldTiming&>(field) = format_.field(number);
  field.has_separate_chroma = options.separate_chroma;
  const int end = field.lines + 1;
  const int lines = end - Field::kFirstLine;
  pool_.run((lines + kEncodedLinesInATask - 1) / kEncodedLinesInATask, [&](int task, int worker) {
    const int first = Field::kFirstLine + task * kEncodedLinesInATask;
    for (int line = first; line < std::min(first + kEncodedLinesInATask, end); ++line)
      encode_line(picture, line, options, scratch_[worker], field);
  });
  field.blank_margins();
}

void Encoder::encode_line(const Picture& picture, int number, const Options& options,
                          Scratch& scratch, Field& field) const {
  const int first = field.first_of(number);
  const int count = field.first_of(number + 1) - first;
  const int origin = first & ~3;
  const bool odd = format_.interlaced() && (field.number & 1) != 0;
  const bool switched = format_.standard == Standard::kPal &&
                        ((format_.lines_before(field.number) + number) & 1) != 0;
  const Line line = {.number = number,
                     .half_line = 2 * number + (odd ? 1 : 0),
                     .is_in_odd_field = odd,
                     .v_sign = switched ? -1.0F : 1.0F,
                     .start = field.line_start(number) - origin,
                     .luma = scratch.line.row(0),
                     .chroma = scratch.line.row(options.separate_chroma ? 1 : 0)};
  const int cleared = scratch.line.width() + 2 * kernels::kMaxLanes;
  std::fill_n(line.luma, cleared, 0.0F);
  if (options.separate_chroma) std::fill_n(line.chroma, cleared, 0.0F);

  add_picture(line, picture, options.phase_error_deg, scratch);
  add_sync(line);
  add_burst(line);

  std::copy_n(line.luma + first - origin, count, field.volts.data() + first);
  if (options.separate_chroma)
    std::copy_n(line.chroma + first - origin, count, field.chroma_v.data() + first);
}

// Of the vertical interval's pulse that begins this many half lines after V-sync; 0 outside it.
double Encoder::pulse_us(int half_line) const {
  const StandardFigures& figures = format_.figures();
  const int group = figures.vertical_pulses;
  if (half_line >= format_.field_half_lines - group) half_line -= format_.field_half_lines;
  if (half_line < -group || half_line >= 2 * group) return 0;
  return half_line >= 0 && half_line < group ? figures.broad_us : figures.equalising_us;
}

void Encoder::add_sync(const Line& line) const {
  const StandardFigures& figures = format_.figures();
  const auto add = [&](double start, double us) {
    SmoothPulse(start, start + figures.samples_in(us), figures.samples_in(figures.sync_edge_us))
        .add_to(line.luma, [sync_v = as_float(figures.sync_v)](int) { return sync_v; });
  };
  const double first_us = pulse_us(line.half_line);
  add(line.start, first_us > 0 ? first_us : figures.sync_us);
  if (const double second_us = pulse_us(line.half_line + 1); second_us > 0) {
    const double middle = line.start + format_.line_samples / 2;
    if (first_us == 0) {  // The line may have a picture, which ends here.
      const int porch = round_to_int(middle - figures.samples_in(figures.front_porch_us));
      for (float* row : {line.luma, line.chroma})
        std::fill(row + porch, row + ceil_to_int(line.start + format_.line_samples), 0.0F);
    }
    add(middle, second_us);
  }
}

void Encoder::add_burst(const Line& line) const {
  if (pulse_us(line.half_line) > 0) return;
  const StandardFigures& figures = format_.figures();
  const bool pal = format_.standard == Standard::kPal;
  if (pal) {
    // Bruch's blanking: a field's first and last bursts are those with V positive.
    const int lines = (format_.field_half_lines + (line.is_in_odd_field ? 0 : 1)) / 2;
    const int last = lines - (line.v_sign > 0 ? 4 : 5);
    if (line.number < (line.v_sign > 0 ? 5 : 6) || line.number > last) return;
  }
  const float part = as_float(figures.burst_v * (pal ? std::sqrt(0.5) : 1));
  const float v = pal ? line.v_sign * part : 0;
  const std::array<float, 4> cycle = {v, -part, -v, part};
  const double start = line.start + figures.samples_in(figures.burst_start_us);
  SmoothPulse(start, start + 4 * figures.burst_cycles, figures.samples_in(kBurstEdgeUs))
      .add_to(line.chroma, [&](int i) { return cycle[i & 3]; });
}

void Encoder::add_picture(const Line& line, const Picture& picture, double phase_error_deg,
                          Scratch& scratch) const {
  const StandardFigures& figures = format_.figures();
  if (line.number < active_.first_line || line.number >= active_.first_line + active_.lines) return;
  if (figures.black_v != 0) {
    const double start = line.start + active_.start;
    SmoothPulse(start, start + active_.width, figures.samples_in(figures.sync_edge_us))
        .add_to(line.luma, [black_v = as_float(figures.black_v)](int) { return black_v; });
  }
  const int shown = line.number - format_.first_picture_line;
  if (picture.size == Size{} || shown < 0 || shown >= format_.picture_lines()) return;

  const int y = format_.interlaced() ? 2 * shown + (line.is_in_odd_field ? 1 : 0) : shown;
  const int width = picture.size.width;
  for (int c = 0; c < 3; ++c) std::copy_n(picture.row(c, y), width, scratch.codes.row(c));
  kernels_.to_yuv(matrix_, read_only(rgb_rows(scratch.codes)), rgb_rows(scratch.pixels), width);

  const int fine_start = round_to_int(line.start * kPhases);
  const int phase = fine_start % kPhases;
  const int first = fine_start / kPhases + first_sample_;
  const double angle = (first % 4 * 90 + phase_error_deg) * kPi / 180;
  const float sine = as_float(std::sin(angle));
  const float cosine = as_float(std::cos(angle));
  kernels_.stretch(
      {first_pixels_.row(phase), weights_.row(phase * taps_), weights_.stride(), taps_},
      {{sine, cosine}, {line.v_sign * cosine, -line.v_sign * sine}},
      read_only(rgb_rows(scratch.pixels)), rgb_rows(scratch.samples), samples_);
  kernels_.add_picture(colour_band_, read_only(rgb_rows(scratch.samples)), line.luma + first,
                       line.chroma + first, samples_);
}

}  // namespace flyback::television
