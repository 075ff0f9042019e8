#include "pipeline/television/cvbs_reader.h"

#include <algorithm>
#include <numeric>

#include "kernels/television/change_rate.h"
#include "pipeline/television/filters.h"
#include "pipeline/television/pulses.h"

namespace flyback::television {
namespace {

constexpr double kLowestRateHz = 2e6;
constexpr double kHighestRateHz = 120e6;
constexpr double kSmoothingUs = 0.5;
constexpr double kSurveyS = 0.046;  // Holds two V-syncs, wherever it begins.
// Consoles' lines are within 0.5% of the standard's, and a set's oscillator pulls in about 2%.
constexpr double kUsualLineRateError = 0.006;
constexpr double kMostLineRateError = 0.02;

// The part of a stream that is in hand. Before its start and after its end it has a given level.
class SampleWindow {
 public:
  SampleWindow(ReadBytes read, SampleFormat format) : read_(std::move(read)), format_(format) {}

  // Samples [first, end). `first` must not lie before what has been forgotten.
  std::span<const float> get(std::int64_t first, std::int64_t end) {
    if (first < first_) {
      samples_.insert(samples_.begin(), static_cast<std::size_t>(first_ - first), outside_);
      first_ = first;
    }
    while (!length_ && read_so_far_ < end) read_more();
    if (end - first_ > std::ssize(samples_))
      samples_.resize(static_cast<std::size_t>(end - first_), outside_);
    return {samples_.data() + (first - first_), static_cast<std::size_t>(end - first)};
  }
  void forget_before(std::int64_t first) {
    const std::int64_t count = std::clamp<std::int64_t>(first - first_, 0, std::ssize(samples_));
    samples_.erase(samples_.begin(), samples_.begin() + static_cast<std::ptrdiff_t>(count));
    first_ += count;
  }
  // How many of the first `wanted` samples the stream has.
  std::int64_t has(std::int64_t wanted) {
    while (!length_ && read_so_far_ < wanted) read_more();
    return std::min(wanted, read_so_far_);
  }
  void set_level_outside(double level) { outside_ = as_float(level); }

 private:
  void read_more() {
    const std::size_t got = read_(std::span(bytes_).subspan(odd_bytes_));
    if (got == 0) length_ = read_so_far_;
    const std::size_t sample_bytes = format_ == SampleFormat::kS16 ? 2 : 1;
    const std::size_t bytes = odd_bytes_ + got;
    const std::size_t count = bytes / sample_bytes;
    samples_.resize(samples_.size() + count);
    float* out = samples_.data() + samples_.size() - count;
    const std::uint8_t* in = bytes_.data();
    if (format_ == SampleFormat::kU8) {
      for (std::size_t i = 0; i < count; ++i) out[i] = static_cast<float>(in[i]) / 255;
    } else {
      for (std::size_t i = 0; i < count; ++i)
        out[i] =
            static_cast<float>(static_cast<std::int16_t>(in[2 * i] | in[2 * i + 1] << 8)) / 32767;
    }
    odd_bytes_ = bytes % sample_bytes;
    if (odd_bytes_ != 0) bytes_[0] = bytes_[bytes - 1];
    read_so_far_ += static_cast<std::int64_t>(count);
  }

  ReadBytes read_;
  SampleFormat format_;
  std::array<std::uint8_t, 1U << 16U> bytes_{};
  std::size_t odd_bytes_ = 0;
  std::vector<float> samples_;
  std::int64_t first_ = 0;
  std::int64_t read_so_far_ = 0;
  std::optional<std::int64_t> length_;
  float outside_ = 0;
};

std::int64_t whole_sample(double place) { return static_cast<std::int64_t>(std::floor(place)); }

double line_rate_error(Standard standard, double line_hz) {
  return std::abs(line_hz / figures_of(standard).line_hz() - 1);
}

}  // namespace

class CvbsReader::Stream {
 public:
  Stream(ReadBytes read, const CvbsOptions& options, Warn warn, kernels::Target target);

  // Into nothing, if `field` is null.
  bool next(Field* field);

  Format format;
  double rate_hz;

 private:
  // A field's line 0 in the stream.
  struct Place {
    LineGrid lines;
    bool odd = false;
  };

  void choose_format(const CvbsOptions& options, const std::optional<SyncLevels>& levels);
  void tabulate_filter();
  std::optional<Place> find_field(double from);
  std::optional<Place> search(double from, double origin);
  void fill(const LineGrid& lines, Field& field);
  void warn_once(const std::string& message);

  SampleWindow window_;
  PulseFinder finder_;
  Warn warn_;
  kernels::ChangeRateKernel change_rate_;
  std::vector<float> weights_;
  int taps_ = 0;

  SyncLevels levels_;
  std::int64_t number_ = 0;
  double due_ = 0;  // The next field's line 0.
  bool is_locked_ = false;
  bool had_wrong_parity_ = false;
  bool has_warned_ = false;
};

CvbsReader::Stream::Stream(ReadBytes read, const CvbsOptions& options, Warn warn,
                           kernels::Target target)
    // Until the standard is known, the rate is only a guess at the scale.
    : rate_hz(options.rate_hz.value_or(
          figures_of(options.standard.value_or(Standard::kPal)).sample_hz())),
      window_(std::move(read), options.format),
      finder_(1),
      warn_(std::move(warn)),
      change_rate_(kernels::change_rate_kernel(target)) {
  if (!(rate_hz >= kLowestRateHz && rate_hz <= kHighestRateHz)) {
    throw Error("a composite signal's sample rate must be from {:.0f} to {:.0f} Hz, not {}",
                kLowestRateHz, kHighestRateHz, rate_hz);
  }
  const auto smooth_for = [&](double hz) {
    finder_ = PulseFinder(round_to_int(kSmoothingUs * 1e-6 * hz));
  };
  const std::span<const float> opening = window_.get(
      0, window_.has(whole_sample(kSurveyS * std::max(rate_hz, kPalFigures.sample_hz()))));
  std::optional<SyncLevels> levels;
  // A rate that is far too high would smooth the sync away, and hide what is wrong.
  for (const double guess_hz : {rate_hz, kNtscFigures.sample_hz() / 2}) {
    smooth_for(guess_hz);
    finder_.look_at(opening);
    if ((levels = finder_.survey())) break;
  }
  choose_format(options, levels);
  const double field_samples = rate_hz / format.field_hz();
  if (static_cast<double>(opening.size()) < 0.98 * field_samples) {
    throw Error("the signal has {} samples, and one field needs {:.0f}", opening.size(),
                field_samples);
  }
  smooth_for(rate_hz);
  if (levels) {
    levels_ = *levels;
  } else {
    // A set's clamp takes whatever it is given for black.
    const double mean =
        std::accumulate(opening.begin(), opening.end(), 0.0) / static_cast<double>(opening.size());
    levels_ = {mean + format.figures().sync_v, mean, rate_hz / format.figures().line_hz()};
    warn_once(fmt::format(
        "no sync was found at the start of the signal; it is shown as a set for {} would show it",
        format.figures().name));
  }
  window_.set_level_outside(levels_.blanking);
  tabulate_filter();

  // The fields keep their parity, so an odd one at the start is passed over.
  std::optional<Place> first = find_field(-levels_.line_samples);
  if (first && first->odd && format.interlaced())
    first = find_field(first->lines.start + field_samples / 2);
  if (first) due_ = first->lines.start;
}

void CvbsReader::Stream::choose_format(const CvbsOptions& options,
                                       const std::optional<SyncLevels>& levels) {
  const auto rate_for = [&](Standard standard) {
    return options.rate_hz.value_or(figures_of(standard).sample_hz());
  };
  Standard standard = options.standard.value_or(Standard::kNtsc);
  rate_hz = rate_for(standard);
  format = broadcast_format(standard);
  if (!levels) return;

  const double line = levels->line_samples;
  finder_.slice(levels->blanking - levels->tip);
  const int pulses = kPalFigures.vertical_pulses;  // The fewer.
  const std::optional<double> first = finder_.vertical_sync(line, line, pulses);
  const std::optional<double> second =
      first ? finder_.vertical_sync(*first + 100 * line, line, pulses) : first;
  const int half_lines = first && second ? round_to_int(2 * (*second - *first) / line) : 0;
  const auto has_lines_of = [&](Standard one) {
    return std::abs(half_lines - figures_of(one).frame_lines) <= 5;
  };
  const auto error_as = [&](Standard one) { return line_rate_error(one, rate_for(one) / line); };
  Standard found =
      error_as(Standard::kPal) < error_as(Standard::kNtsc) ? Standard::kPal : Standard::kNtsc;
  for (const Standard one : {Standard::kNtsc, Standard::kPal}) {
    if (has_lines_of(one)) found = one;
  }
  standard = options.standard.value_or(found);
  rate_hz = rate_for(standard);

  const StandardFigures& figures = figures_of(standard);
  if (error_as(standard) > kUsualLineRateError) {
    const std::string message = fmt::format(
        "at {:.0f} samples a second the line rate is {:.3f} kHz, and {}'s is {:.3f} kHz; is the "
        "sample rate about {:.0f}?",
        rate_hz, 1e-3 * rate_hz / line, figures.name, 1e-3 * figures.line_hz(),
        1e4 * std::round(line * figures.line_hz() / 1e4));
    if (error_as(standard) > kMostLineRateError) throw Error("{}", message);
    if (warn_) warn_(message);
  }
  if (found != standard && has_lines_of(found)) {
    throw Error("the signal has the {} lines of {}, not the {} of {}",
                figures_of(found).frame_lines, figures_of(found).name, figures.frame_lines,
                figures.name);
  }
  format = broadcast_format(standard);
  if (has_lines_of(standard) && half_lines % 2 == 0) {
    format = game_format(standard, Console::kNone, {format.size.width, figures.picture_lines});
    format.field_half_lines = std::max(half_lines, format.field_half_lines);
  }
}

void CvbsReader::Stream::tabulate_filter() {
  using kernels::ChangeRateParams;
  const double slowing = std::max(rate_hz / format.figures().sample_hz(), 1.0);
  taps_ = round_up(round_to_int(12 * slowing), kernels::kMaxLanes);
  const int reach = taps_ / 2;
  for (int phase = 0; phase < ChangeRateParams::kPhases; ++phase) {
    Filter filter = low_pass(0.5 / slowing, reach, 1.0 * phase / ChangeRateParams::kPhases);
    filter.taps.resize(static_cast<std::size_t>(taps_));
    weights_.insert(weights_.end(), filter.taps.begin(), filter.taps.end());
  }
}

void CvbsReader::Stream::warn_once(const std::string& message) {
  if (!std::exchange(has_warned_, true) && warn_) warn_(message);
}

// The first whose V-sync begins within a field of `from`.
std::optional<CvbsReader::Stream::Place> CvbsReader::Stream::find_field(double from) {
  const double field_samples = levels_.line_samples * format.field_half_lines / 2;
  const std::int64_t origin = whole_sample(from - 4 * levels_.line_samples);
  const auto look = [&](double fields) {
    const std::int64_t end = window_.has(whole_sample(from + fields * field_samples));
    finder_.look_at(window_.get(origin, std::max(end, origin + 1)));
  };
  if (is_locked_) {
    look(1.05);
    if (auto place = search(from, static_cast<double>(origin))) return place;
  }
  look(2.05);
  const std::optional<SyncLevels> levels = finder_.survey();
  if (!levels ||
      line_rate_error(format.standard, rate_hz / levels->line_samples) > kMostLineRateError)
    return std::nullopt;
  levels_ = *levels;
  return search(from, static_cast<double>(origin));
}

std::optional<CvbsReader::Stream::Place> CvbsReader::Stream::search(double from, double origin) {
  const double line = levels_.line_samples;
  const double field_samples = line * format.field_half_lines / 2;
  finder_.slice(levels_.blanking - levels_.tip);
  const std::optional<double> vsync =
      finder_.vertical_sync(from - origin, line, format.figures().vertical_pulses);
  if (!vsync || *vsync > from - origin + field_samples + 2 * line) return std::nullopt;
  const std::optional<LineGrid> grid =
      finder_.fit_lines(*vsync, *vsync + field_samples - 8 * line, line);
  if (!grid || line_rate_error(format.standard, rate_hz / grid->line_samples) > kMostLineRateError)
    return std::nullopt;
  const double lines = (*vsync - grid->start) / grid->line_samples;
  const double line_0 = std::ceil(lines - 0.25);
  return Place{{origin + grid->start + line_0 * grid->line_samples, grid->line_samples},
               line_0 - lines > 0.25};
}

bool CvbsReader::Stream::next(Field* field) {
  constexpr int kLinesKept = 16;
  constexpr int kMostLinesEarly = 6;
  const double line = levels_.line_samples;
  const int lines = format.field(number_).lines;
  const auto is_whole = [&](double start) {
    const std::int64_t end =
        whole_sample(start + (format.first_picture_line + format.picture_lines() - 1) * line);
    return window_.has(end) == end;
  };
  window_.forget_before(whole_sample(due_ - kLinesKept * line));
  if (!is_whole(due_)) return false;

  std::optional<Place> place = find_field(due_ - kMostLinesEarly * line);
  // After a splice the fields may be the wrong way round. Leaving one out mends that.
  const bool has_wrong_parity = place && format.interlaced() && place->odd != ((number_ & 1) != 0);
  if (place && has_wrong_parity && had_wrong_parity_)
    place = find_field(place->lines.start + (lines - kMostLinesEarly) * line);
  had_wrong_parity_ = has_wrong_parity && !had_wrong_parity_;
  is_locked_ = place.has_value();
  if (!place) warn_once(fmt::format("the signal has no vertical sync at field {}", number_));

  const LineGrid grid = place ? place->lines : LineGrid{due_, line};
  if (!is_whole(grid.start)) return false;
  if (field != nullptr) fill(grid, *field);
  due_ = grid.start + lines * grid.line_samples;
  ++number_;
  return true;
}

void CvbsReader::Stream::fill(const LineGrid& lines, Field& field) {
  const double step = rate_hz / format.figures().sample_hz();
  // A stream at our own rate, to the hertz, keeps its samples as they are.
  const bool is_copied = std::abs(step - 1) < 1e-7;
  const std::int64_t first =
      whole_sample(lines.start + Field::kFirstLine * lines.line_samples - 16 * step);
  static_cast<FieldTiming&>(field) = format.field(number_);
  field.line_samples = lines.line_samples / step;
  field.line_0 = (lines.start - static_cast<double>(first)) / step;
  field.has_separate_chroma = false;

  const int count = field.samples_and_edge();
  float* volts = field.volts.data();
  if (is_copied) {
    std::copy_n(window_.get(first, first + count).data(), count, volts);
  } else {
    const std::int64_t from = first + 1 - taps_ / 2;
    const float* in = window_.get(from, from + whole_sample(count * step) + taps_ + 2).data();
    const auto fixed_step =
        std::llround(std::ldexp(step, kernels::ChangeRateParams::kFractionBits));
    change_rate_({0, fixed_step, weights_.data(), taps_}, in, volts, count);
  }
  const float blanking = as_float(levels_.blanking);
  const float gain = as_float(format.figures().sync_v / (levels_.tip - levels_.blanking));
  for (int i = 0; i < count; ++i) volts[i] = (volts[i] - blanking) * gain;
  field.blank_margins();
}

CvbsReader::CvbsReader(ReadBytes read, const CvbsOptions& options, const Warn& warn,
                       kernels::Target target)
    : stream_(std::make_unique<Stream>(std::move(read), options, warn, target)) {}

CvbsReader::~CvbsReader() = default;

const Format& CvbsReader::format() const { return stream_->format; }

double CvbsReader::rate_hz() const { return stream_->rate_hz; }

bool CvbsReader::next(Field& field) { return stream_->next(&field); }

bool CvbsReader::skip() { return stream_->next(nullptr); }

}  // namespace flyback::television
