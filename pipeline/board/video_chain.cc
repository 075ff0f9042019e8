#include "pipeline/board/video_chain.h"

#include <algorithm>

#include "pipeline/board/output_stage.h"

namespace flyback {
namespace {

kernels::DacParams card_params(const SignalSettings& signal) {
  return {as_float(signal.offset_v), as_float(signal.amplitude_v / 255)};
}

}  // namespace

VideoChain::VideoChain(const kernels::KernelSet& kernels, const VideoDesign& design, int samples,
                       std::uint64_t seed)
    : kernels_(kernels),
      design_(design),
      seed_(seed),
      samples_(samples),
      at_pixel_rate_(design.step_ns == design.mode.pixel_ns()),
      pixels_(at_pixel_rate_ ? samples
                             : ceil_to_int(samples * design.step_ns / design.mode.pixel_ns()) + 2),
      rows_(std::max(samples, pixels_), 20, design.reach()),
      fixed_(kernels, design, samples),
      codes_(pixels_, 3),
      pixel_pins_(static_cast<std::size_t>(pixels_ + kernels::kMaxLanes)),
      step_pins_(static_cast<std::size_t>(at_pixel_rate_ ? 0 : samples + kernels::kMaxLanes)) {}

Triple VideoChain::run(const LinePlan& line, const Picture& picture, const Osd* osd,
                       double start_ns) {
  run_in_floats(line, begin_line(line, picture, osd, start_ns));
  return run_guns(line, {});
}

Triple VideoChain::scan(const LinePlan& line, const Picture& picture, const Osd* osd,
                        Rgb<const float*> wanted_next) {
  const std::uint8_t* pins = begin_line(line, picture, osd, line.flyback.end_ns);
  const kernels::DacParams card = card_params(line.signal);
  const Rgb<kernels::PreampParams> preamp = {preamp_params(line, 0), preamp_params(line, 1),
                                             preamp_params(line, 2)};
  if (kernels_.target.has_vectors() && at_pixel_rate_ && pins == nullptr &&
      line.signal.noise_v == 0 && line.signal.sync != SyncKind::kGreen &&
      fixed_.suits(card, preamp)) {
    const Rgb<const kernels::Fixed*> drive_v =
        fixed_.run(card, preamp, read_only(rgb_rows(codes_)), wanted_next);
    for (int c = 0; c < 3; ++c)
      kernels_.widen(output_stage_params(line, c), drive_v[c], tap_row(kCathode, c), samples_);
  } else {
    run_in_floats(line, pins);
  }
  return run_guns(line, wanted_next);
}

const std::uint8_t* VideoChain::begin_line(const LinePlan& line, const Picture& picture,
                                           const Osd* osd, double start_ns) {
  assert(line.card.picture_row < 0 || (design_.mode.h.active % picture.size.width == 0 &&
                                       design_.mode.v.active % picture.size.height == 0));
  start_ns_ = start_ns;
  first_pixel_ = floor_to_int(start_ns / design_.mode.pixel_ns() + (at_pixel_rate_ ? 0.5 : 0));
  for (int c = 0; c < 3; ++c) fetch_codes(line, picture, c);
  return logic_pins(line, osd);
}

void VideoChain::run_in_floats(const LinePlan& line, const std::uint8_t* pins) {
  for (int c = 0; c < 3; ++c) send(line, c);
  run_preamplifier(line, pins);
  for (int c = 0; c < 3; ++c) {
    add_noise(line, 3 + c, design_.chip_noise_v, tap_row(kPreamp, c));
    const auto [scale, bias, lowest, highest] = output_stage_params(line, c);
    filter(design_.output_stage,
           {.scale = scale, .bias = bias, .lowest = lowest, .highest = highest},
           tap_row(kPreamp, c), tap_row(kCathode, c));
  }
}

// Where the board limits the beam, it does so about the cut-off.
kernels::WidenParams VideoChain::output_stage_params(const LinePlan& line, int channel) const {
  const double bias_v = std::lerp(double{design_.guns[channel].cutoff_v},
                                  kOutputStageGain * line.cathode_zero_v[channel], line.stage_gain);
  return {as_float(-kOutputStageGain * line.stage_gain), as_float(bias_v), 0,
          as_float(kOutputStageSupplyV)};
}

Triple VideoChain::run_guns(const LinePlan& line, Rgb<const float*> wanted_next) {
  Triple sums_ua{};
  for (int c = 0; c < 3; ++c) {
    kernels::GunParams gun = design_.guns[c];
    gun.full_current_ua *= as_float(line.emission);
    gun.wanted_next = wanted_next[c];
    if (gun.variance_per_v2 > 0) extend(tap_row(kCathode, c), samples_, 1, 1);
    sums_ua[c] = kernels_.gun(gun, tap_row(kCathode, c), tap_row(kBeam, c), samples_);
  }
  return sums_ua;
}

void VideoChain::run_preamplifier(const LinePlan& line, const std::uint8_t* pins) {
  const Rgb<float*> target_v = {spare_row(2), spare_row(3), spare_row(4)};
  const Rgb<float*> slewed_v = {spare_row(5), spare_row(6), spare_row(7)};
  for (int c = 0; c < 3; ++c) {
    amplify(line, pins, c, target_v[c]);
    assert(rows_.has_room(target_v[c], -design_.slew_reach(), samples_));
    extend(target_v[c], samples_, design_.slew_reach(), 0);
    if (!design_.fixed_slew) kernels_.slew(design_.slew, target_v[c], slewed_v[c], samples_);
  }
  if (design_.fixed_slew) fixed_.slew(read_only(target_v), slewed_v);

  const bool crosstalk = design_.crosstalk > 0;
  const Rgb<float*> preamp_v = rgb_rows(rows_, 3 * kPreamp);
  const Rgb<float*> apart_v = crosstalk ? target_v : preamp_v;
  for (int c = 0; c < 3; ++c) {
    filter(design_.peaking,
           {.lowest = line.preamp[c].lowest_v, .highest = line.preamp[c].highest_v}, slewed_v[c],
           apart_v[c]);
    extend(apart_v[c], samples_, 1, 0);
  }
  if (crosstalk) kernels_.crosstalk(design_.crosstalk, read_only(apart_v), preamp_v, samples_);
}

template <typename Mark>
void VideoChain::for_pixels(int first, int count, const Mark& mark) const {
  const int period = design_.mode.line_pixels();
  for (int at = wrap(first - first_pixel_, period) - period; at < pixels_; at += period) {
    const int begin = std::max(at, 0);
    const int end = std::min(at + count, pixels_);
    if (begin < end) mark(begin, end, begin - at);
  }
}

void VideoChain::fetch_codes(const LinePlan& line, const Picture& picture, int channel) {
  const Timing& h = design_.mode.h;
  std::uint8_t* codes = codes_.row(channel);
  std::fill_n(codes, pixels_, 0);
  if (line.card.picture_row < 0) return;
  const int y = row_in(picture, design_.mode, line.card);
  const std::uint8_t* row = picture.row(channel, y);
  const std::uint8_t* next_row = picture.row(channel, std::min(y + 1, picture.size.height - 1));
  for (int x = 0; x < picture.size.width; x += 64) __builtin_prefetch(next_row + x);
  const int repeats = h.active / picture.size.width;
  for_pixels(h.first_active(), h.active, [&](int begin, int end, int offset) {
    if (repeats == 1) {
      std::copy_n(row + offset, end - begin, codes + begin);
    } else {
      for (int i = begin; i < end; ++i) codes[i] = row[(offset + i - begin) / repeats];
    }
  });
}

void VideoChain::send(const LinePlan& line, int channel) {
  float* input_v = tap_row(kInput, channel);
  const bool soft_edges = !design_.card_edge.weights.empty();
  float* steps_v = soft_edges ? spare_row(1) : input_v;
  float* pixels_v = at_pixel_rate_ ? steps_v : spare_row(0);
  assert(rows_.has_room(pixels_v, 0, pixels_));
  kernels_.dac(card_params(line.signal), codes_.row(channel), pixels_v, pixels_);
  if (channel == 1 && line.signal.sync == SyncKind::kGreen) {
    // During V-sync the pulses are inverted.
    const int sync = design_.mode.h.sync;
    const bool inverted = line.card.vertical_sync;
    for_pixels(inverted ? sync : 0, inverted ? design_.mode.line_pixels() - sync : sync,
               [&](int begin, int end, int /*offset*/) {
                 std::fill(pixels_v + begin, pixels_v + end,
                           as_float(line.signal.offset_v + GraphicsCard::kSyncOnGreenV));
               });
  }
  if (!at_pixel_rate_) hold_over_steps(pixels_v, steps_v);
  if (soft_edges) filter(design_.card_edge, {}, steps_v, input_v);
}

// A step is shorter than a pixel, so it straddles at most one boundary.
void VideoChain::hold_over_steps(const float* pixels_v, float* steps_v) const {
  const double step = design_.step_ns / design_.mode.pixel_ns();
  for (int i = 0; i < samples_; ++i) {
    const double begin = start_ns_ / design_.mode.pixel_ns() - first_pixel_ + i * step;
    const int pixel = std::max(floor_to_int(begin), 0);
    const double in_next = std::max(begin + step - (pixel + 1), 0.0) / step;
    steps_v[i] = std::lerp(pixels_v[pixel], pixels_v[pixel + 1], as_float(in_next));
  }
}

const std::uint8_t* VideoChain::logic_pins(const LinePlan& line, const Osd* osd) {
  const Mode& mode = design_.mode;
  bool any_high = false;
  std::fill(pixel_pins_.begin(), pixel_pins_.end(), 0);

  // The character generator counts from the flyback, not from the sync.
  if (const std::span dots =
          osd == nullptr ? std::span<const std::uint8_t>() : osd->dots_on(mode, line.card.number);
      !dots.empty()) {
    const int per_dot = Osd::pixels_per_dot(mode);
    const int width = static_cast<int>(dots.size()) * per_dot;
    for_pixels(first_scan_pixel(mode, line) + (scan_pixels(mode) - width) / 2, width,
               [&](int begin, int end, int offset) {
                 for (int i = begin; i < end; ++i)
                   pixel_pins_[i] = dots[(offset + i - begin) / per_dot];
                 any_high = true;
               });
  }
  if (line.held.which != 0) {
    for (std::uint8_t& pins : pixel_pins_)
      pins = static_cast<std::uint8_t>((pins & ~line.held.which) | line.held.high);
    any_high = true;
  }
  const auto blank = [&](Interval pulse) {
    const int first = round_to_int(pulse.begin_ns / mode.pixel_ns());
    for_pixels(first, round_to_int((pulse.end_ns - pulse.begin_ns) / mode.pixel_ns()),
               [&](int begin, int end, int /*offset*/) {
                 for (int i = begin; i < end; ++i) pixel_pins_[i] |= kernels::kBlank;
                 any_high = true;
               });
  };
  blank(line.pulses.line_blanking);
  // Finer steps show the chip's delays as they are.
  const Interval field_blanking = line.pulses.field_blanking;
  if (at_pixel_rate_ && !field_blanking.empty()) {
    const double begin_ns = std::round(field_blanking.begin_ns / mode.pixel_ns()) * mode.pixel_ns();
    blank({begin_ns, std::min(field_blanking.end_ns, mode.line_ns())});
  }

  if (!any_high && field_blanking.empty()) return nullptr;
  if (at_pixel_rate_) return pixel_pins_.data();
  // The logic switches half-way through the card's edge.
  const double lag_ns = std::min(ramp_length_ns(design_.card_edge_ns), mode.pixel_ns()) / 2;
  for (int i = 0; i < samples_; ++i) {
    const int pixel =
        floor_to_int((start_ns_ + (i + 1) * design_.step_ns - lag_ns) / mode.pixel_ns()) -
        first_pixel_;
    step_pins_[i] = pixel_pins_[std::clamp(pixel, 0, pixels_ - 1)];
    if (field_blanking.holds(wrap(start_ns_ + (i + 0.5) * design_.step_ns, mode.line_ns())))
      step_pins_[i] |= kernels::kBlank;
  }
  return step_pins_.data();
}

void VideoChain::amplify(const LinePlan& line, const std::uint8_t* pins, int channel, float* out) {
  float* signal_v = tap_row(kInput, channel);
  if (!design_.cable.weights.empty()) {
    filter(design_.cable, {}, signal_v, spare_row(0));
    signal_v = spare_row(0);
  } else if (line.signal.noise_v > 0) {
    signal_v = std::copy_n(signal_v, samples_, spare_row(0)) - samples_;
  }
  add_noise(line, channel, line.signal.noise_v, signal_v);
  kernels_.preamp(preamp_params(line, channel), signal_v, pins, out, samples_);
}

kernels::PreampParams VideoChain::preamp_params(const LinePlan& line, int channel) const {
  kernels::PreampParams params = line.preamp[channel];
  params.input_black_v -= as_float(line.hum_v);
  const double droop_v_per_ns = line.droop_v_per_ns;
  params.pedestal_v -= as_float(droop_v_per_ns * (start_ns_ - line.pulses.line_blanking.end_ns));
  params.black_droop_v = as_float(droop_v_per_ns * design_.step_ns);
  return params;
}

void VideoChain::filter(const Taps& taps, kernels::FirParams params, float* in, float* out) const {
  params.taps = taps.weights;
  params.first = taps.first;
  assert(rows_.has_room(in, -taps.reach_back(), samples_ + taps.reach_ahead()));
  assert(rows_.has_room(out, 0, samples_));
  extend(in, samples_, taps.reach_back(), taps.reach_ahead());
  kernels_.fir(params, in, out, samples_);
}

void VideoChain::add_noise(const LinePlan& line, int source, double rms_v, float* volts) const {
  if (rms_v <= 0) return;
  const std::uint64_t of_field = scramble(seed_, static_cast<std::uint64_t>(line.card.field));
  const std::uint64_t seed =
      scramble(of_field, static_cast<std::uint64_t>(line.card.number) * 8 + source);
  kernels_.noise({static_cast<std::uint32_t>(seed), as_float(rms_v)}, volts, samples_);
}

}  // namespace flyback
