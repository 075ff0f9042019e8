#include "pipeline/television/tape.h"

#include <algorithm>

namespace flyback::television {
namespace {

// Late or early lines reach into those beyond the field's ends, so one more is recorded at each.
constexpr int kTapeFirstLine = FieldTiming::kFirstLine - 1;
constexpr int kTapeLongestLine = 1168;
constexpr int kTapeMostLines = Samples::kMost / 900;
// Ten copies of PAL average colour over the 20 lines before.
constexpr int kTapeFieldMargin = 24 * kTapeLongestLine;

// De-emphasis has forgotten how it began after six of its time constants.
constexpr int kTapeLeadIn = 144 + TapeTaps::kReach;
constexpr int kTapeRowMargin = kTapeLeadIn + 2 * TapeTaps::kReach;

enum TapeRow : std::uint8_t { kTapeIn, kTapeWork, kTapeMore, kTapeLuma, kTapeChroma, kTapeRows };
enum TapeNoise : std::uint8_t { kTapeGrain = 100, kTapeSnow, kTapeClicks, kTapeBlotches };

std::uint32_t tape_seed(std::uint64_t line_seed, TapeNoise noise) {
  return static_cast<std::uint32_t>(scramble(line_seed, noise));
}

// Samples [from, to) of a field, which is blank beyond its ends.
void copy_for_tape(const FieldTiming& field, const Samples& samples, int from, int to, float* out) {
  const int first = std::clamp(field.first_of(FieldTiming::kFirstLine), from, to);
  const int end = std::clamp(field.samples_and_edge(), first, to);
  out = std::fill_n(out, first - from, 0.0F);
  if (end > first) out = std::copy(samples.data() + first, samples.data() + end, out);
  std::fill_n(out, to - end, 0.0F);
}

int tape_sample_at(const FieldTiming& field, int line, double us) {
  return floor_to_int(field.line_start(line) + field.figures().samples_in(us));
}

// Between the burst and the picture.
int tape_colour_start(const FieldTiming& field, int line) {
  return tape_sample_at(field, line, field.figures().picture_start_us - 0.5);
}

// Where a drop-out lies among its line's own samples.
std::pair<int, int> dropout_samples(const FieldTiming& field, const Dropout& dropout, int count) {
  const int first = floor_to_int(dropout.start * count);
  return {first,
          std::min(count, first + round_to_int(field.figures().samples_in(dropout.length_us)))};
}

// Catmull-Rom's weights for the samples at -1, 0, 1 and 2, to read at t.
std::array<float, 4> tape_cubic(float t) {
  const float u = 1 - t;
  return {-t * u * u / 2, 1 + t * t * (1.5F * t - 2.5F), 1 + u * u * (1.5F * u - 2.5F),
          -u * t * t / 2};
}

}  // namespace

Tape::Tape(std::uint64_t seed, WorkerPool& pool, kernels::Target target)
    : seed_(seed), pool_(pool), kernels_{target} {}

void Tape::configure(const TapeSettings& tape) {
  tape_ = tape;
  if (tape.speed == TapeSpeed::kOff || !rows_.empty()) return;
  luma_v_ = Plane(Samples::kMost, 1, Samples::kMargin);
  colour_v_ = Plane(Samples::kMost, 1, kTapeFieldMargin);
  rows_.assign(pool_.size(), Plane(2 * kTapeLongestLine, kTapeRows, kTapeRowMargin));
  readings_.reserve(kTapeMostLines);
}

void Tape::play(Field& field) {
  if (tape_.speed == TapeSpeed::kOff) return;
  plan(field);
  pool_.run(static_cast<int>(readings_.size()), [&](int task, int worker) {
    record_luma(field, readings_[task], rows_[worker]);
    record_colour(field, readings_[task].line, rows_[worker]);
  });
  pool_.run(field.lines - FieldTiming::kFirstLine, [&](int task, int worker) {
    const int line = FieldTiming::kFirstLine + task;
    const int end = seam(field, line + 1);
    int head_switch = end;
    if (line == after_switch_.line) {
      head_switch = floor_to_int(field.line_start(field.lines) -
                                 kHeadSwitchLinesBeforeSync * field.line_samples);
      play_back(field, after_switch_, head_switch, end, rows_[worker]);
    }
    play_back(field, reading(line), seam(field, line), head_switch, rows_[worker]);
  });
}

void Tape::plan(const FieldTiming& field) {
  const TapeFormat format = {field.standard, field.line_samples, tape_.speed,
                             round_to_int(tape_.generations)};
  if (update_if_changed(format_, format)) filters_ = TapeFilters(format);
  const int averaged = filters_.line_average.stride * format.generations;
  std::fill_n(colour_v_.row(0) + field.first_of(kTapeFirstLine) - averaged, averaged, 0.0F);

  const TapeTransport transport(tape_, seed_, field.figures().frame_lines / 2.0);
  const auto read = [&](int line, bool by_next_head) {
    const int from_sync = by_next_head ? line - field.lines : line;
    return Reading{transport.at(field.number + (by_next_head ? 1 : 0),
                                std::max(0.0, from_sync + kHeadSwitchLinesBeforeSync)),
                   line};
  };
  after_switch_ = read(floor_to_int(field.lines - kHeadSwitchLinesBeforeSync), true);
  readings_.clear();
  for (int line = kTapeFirstLine; line <= field.lines; ++line)
    readings_.push_back(read(line, line > after_switch_.line));
}

const Tape::Reading& Tape::reading(int line) const { return readings_[line - kTapeFirstLine]; }

// Where this line's lateness takes over from the last one's: before either would put its sync.
int Tape::seam(const FieldTiming& field, int line) const {
  if (line == FieldTiming::kFirstLine || line == field.lines) return field.first_of(line);
  const Reading& before = line - 1 == after_switch_.line ? after_switch_ : reading(line - 1);
  const double late_us = std::min(before.late_us, reading(line).late_us);
  return field.first_of(line) + floor_to_int(field.figures().samples_in(late_us));
}

void Tape::record_luma(const Field& field, const Reading& reading, Plane& rows) {
  constexpr int kReach = TapeTaps::kReach;
  const int first = field.first_of(reading.line);
  const int count = field.first_of(reading.line + 1) - first;
  const int with_margins = kTapeLeadIn + count + kReach;
  float* in = rows.row(kTapeIn);
  float* work = rows.row(kTapeWork);
  float* more = rows.row(kTapeMore);

  const auto separate = [&](int start, float* out) {
    copy_for_tape(field, field.volts, start - kTapeLeadIn - kReach, start + count + 2 * kReach,
                  in - kTapeLeadIn - kReach);
    kernels_.fir(filters_.record.fir(), in - kTapeLeadIn, out - kTapeLeadIn, with_margins);
  };
  separate(first, work);
  if (reading.dropout.concealed) {
    const auto [from, to] = dropout_samples(field, reading.dropout, count);
    separate(first - round_to_int(field.line_samples), more);
    std::copy(more + from, more + to, work + from);
  }

  kernels_.tape_shelf(filters_.emphasis, work - kTapeLeadIn, more - kTapeLeadIn, with_margins);
  spoil_carrier(field, reading, more);
  kernels_.tape_shelf(filters_.de_emphasis, more - kTapeLeadIn, work - kTapeLeadIn, with_margins);
  kernels_.fir(filters_.playback.fir(), work, more, count);

  std::fill(in - kReach, in + count + kReach, 0.0F);
  kernels_.noise({tape_seed(reading.seed, kTapeGrain), as_float(reading.luma_noise_v)}, in - kReach,
                 count + 2 * kReach);
  kernels_.fir(filters_.luma_noise.fir(), in, work, count);
  const std::array<float, 2> both = {1, 1};
  kernels_.fir({.taps = both, .stride = more - work}, work, in, count);
  std::copy_n(in, count, luma_v_.row(0) + first);
}

// With too little carrier the demodulator slips cycles, and each slip is a click as far as the
// clip. De-emphasis then gives it the tail of a comet.
void Tape::spoil_carrier(const FieldTiming& field, const Reading& reading,
                         float* emphasised) const {
  const int count = field.first_of(reading.line + 1) - field.first_of(reading.line);
  const float white = filters_.emphasis.highest;
  const float black = filters_.emphasis.lowest;
  if (reading.dropout.length_us > 0) {
    const auto [from, to] = dropout_samples(field, reading.dropout, count);
    // The compensator takes a moment to notice.
    std::fill(emphasised + from, emphasised + (reading.dropout.concealed ? from + 2 : to),
              reading.dropout.concealed ? white : 0.7F * white);
  }
  if (reading.carrier_lost <= 0) return;
  kernels_.noise({tape_seed(reading.seed, kTapeSnow), as_float(0.6 * reading.carrier_lost)},
                 emphasised, count + TapeTaps::kReach);
  const std::uint64_t seed = tape_seed(reading.seed, kTapeClicks);
  const double clicks = 70 * square(reading.carrier_lost) * (1 + 0.7 * scramble_signed(seed, 0));
  for (int click = 1; click < clicks + 0.5; ++click) {
    const std::uint64_t bits = scramble(seed, click);
    const auto length = static_cast<int>(2 + bits % 4 * (bits / 4 % 5));
    std::fill_n(emphasised + (bits >> 16U) % count, length, bits / 32 % 8 < 5 ? white : black);
  }
}

// A deck gates the burst and restores it, so only the picture's colour is narrowed.
void Tape::record_colour(const Field& field, int line, Plane& rows) {
  constexpr int kReach = 2 * TapeTaps::kReach;
  static constexpr std::array<float, 3> kWideBand = {-0.25F, 0.5F, -0.25F};
  const int first = field.first_of(line);
  const int count = field.first_of(line + 1) - first;
  const int burst = tape_sample_at(field, line, field.figures().sync_us + 0.3) - first;
  const int picture = tape_colour_start(field, line) - first;
  float* in = rows.row(kTapeIn);
  float* work = rows.row(kTapeWork);
  copy_for_tape(field, field.has_separate_chroma ? field.chroma_v : field.volts, first,
                first + count + kReach, in);
  std::fill_n(work, burst, 0.0F);
  kernels_.fir({.taps = kWideBand, .first = -1, .stride = 2}, in + burst, work + burst,
               picture - burst);
  std::fill(in + picture - kReach, in + picture, 0.0F);
  kernels_.fir(filters_.colour.fir(), in + picture, work + picture, count - picture);
  std::copy_n(work, count, colour_v_.row(0) + first);
}

void Tape::play_back(Field& field, const Reading& reading, int from, int to, Plane& rows) const {
  const int count = to - from;
  const double ahead = -field.figures().samples_in(reading.late_us);
  const int whole = floor_to_int(ahead);
  const std::array<float, 4> taps = tape_cubic(as_float(ahead - whole));
  float* luma = rows.row(kTapeLuma);
  kernels_.fir({.taps = taps, .first = whole - 1}, luma_v_.row(0) + from, luma, count);
  if (field.has_separate_chroma) {
    float* chroma = rows.row(kTapeChroma);
    std::fill_n(chroma, count, 0.0F);
    add_colour(field, reading, from, count, rows, chroma);
    std::copy_n(chroma, count, field.chroma_v.data() + from);
  } else {
    add_colour(field, reading, from, count, rows, luma);
  }
  std::copy_n(luma, count, field.volts.data() + from);
}

void Tape::add_colour(const FieldTiming& field, const Reading& reading, int from, int count,
                      Plane& rows, float* out) const {
  using Colour = kernels::TapeColourParams;
  // Samples half a cycle apart differ only in sign, so reading between them moves the envelope
  // and not the phase.
  const double half_cycles = -field.figures().samples_in(reading.late_us) / 2;
  const int whole = floor_to_int(half_cycles);
  const float sign = whole % 2 == 0 ? 1 : -1;
  const float part = as_float(half_cycles - whole);
  const std::array<float, 2> taps = {sign * (1 - part), -sign * part};

  const int source = from + 2 * whole - 1;
  const int picture = std::clamp(tape_colour_start(field, reading.line) - source, 0, count);
  const float* recorded = colour_v_.row(0) + source;
  float* averaged = rows.row(kTapeIn);
  float* moved = rows.row(kTapeWork);
  std::copy_n(recorded, picture, averaged);
  kernels_.fir(filters_.line_average.fir(), recorded + picture, averaged + picture,
               count + 4 - picture);
  kernels_.fir({.taps = taps, .stride = 2}, averaged, moved - 1, count + 2);

  // Noise is averaged with the line before, as colour is, and smoothed along the line.
  constexpr int kKnots = Colour::knots_for(2 * kTapeLongestLine) + kernels::kMaxLanes;
  static constexpr std::array<float, 3> kSmooth = {0.354F, 0.5F, 0.354F};  // 1 V from two lines.
  const int knots = Colour::knots_for(count);
  const int blank_knots = std::min(knots, (picture + Colour::kSpacing - 1) / Colour::kSpacing);
  float* white = rows.row(kTapeIn);
  const auto blotches = [&](int which, double mean, double rms) {
    std::fill_n(white, knots + 2, 0.0F);
    for (const std::uint64_t seed : {reading.seed, reading.seed_before})
      kernels_.noise({tape_seed(seed + which, kTapeBlotches), 1}, white, knots + 2);
    float* smooth = rows.row(kTapeMore) + which * kKnots;
    kernels_.fir({.taps = kSmooth, .scale = as_float(rms), .bias = as_float(mean)}, white, smooth,
                 knots);
    std::fill_n(smooth, blank_knots, 0.0F);
    return smooth;
  };
  kernels_.tape_colour(
      {.gain = as_float(reading.colour_gain),
       .turn_rad = blotches(0, reading.colour_turn_rad, reading.colour_turn_noise_rad),
       .cosine_v = blotches(1, 0, reading.colour_noise_v),
       .sine_v = blotches(2, 0, reading.colour_noise_v)},
      moved, out, count);
}

}  // namespace flyback::television
