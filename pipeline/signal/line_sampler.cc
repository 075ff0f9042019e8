#include "pipeline/signal/line_sampler.h"

#include <utility>

#include "pipeline/signal/graphics_card.h"
#include "pipeline/signal/row_stages.h"
#include "pipeline/signal/wire.h"

namespace flyback {

LineSampler::LineSampler(const kernels::KernelSet& kernels, const Mode& mode,
                         const SignalSettings& wire, double step_ns, int samples,
                         std::uint64_t seed)
    : kernels_(kernels),
      mode_(mode),
      seed_(seed),
      card_edge_(card_edge_taps(ramp_length_ns(wire.edge_ns), step_ns)),
      cable_(cable_taps(wire.cable_m, step_ns)),
      window_(mode, step_ns, samples),
      codes_(window_.pixels(), 3),
      pixels_v_(window_.pixels(), 1),
      steps_v_(samples, 1, card_edge_.reach()),
      sent_v_(samples, 3, cable_.reach()),
      arriving_v_(samples, 3) {}

int LineSampler::reach(const SignalSettings& wire, double step_ns) {
  return card_edge_taps(ramp_length_ns(wire.edge_ns), step_ns).reach() +
         cable_taps(wire.cable_m, step_ns).reach();
}

void LineSampler::begin(const LinkLine& line, const Picture& picture, double start_ns) {
  assert(line.picture_row < 0 ||
         (mode_.h.active % picture.size.width == 0 && mode_.v.active % picture.size.height == 0));
  line_ = &line;
  window_.move_to(start_ns);
  for (int c = 0; c < 3; ++c) fetch_codes(picture, c);
}

void LineSampler::fetch_codes(const Picture& picture, int channel) {
  constexpr int kCacheLineBytes = 64;
  std::uint8_t* codes = codes_.row(channel);
  std::fill_n(codes, window_.pixels(), 0);
  if (line_->picture_row < 0) return;
  const int y = row_in(picture, mode_, *line_);
  const std::uint8_t* row = picture.row(channel, y);
  const std::uint8_t* next_row = picture.row(channel, std::min(y + 1, picture.size.height - 1));
  for (int x = 0; x < picture.size.width; x += kCacheLineBytes) __builtin_prefetch(next_row + x);
  const int repeats = mode_.h.active / picture.size.width;
  window_.for_pixels(mode_.h.first_active(), mode_.h.active, [&](int begin, int end, int offset) {
    if (repeats == 1) {
      std::copy_n(row + offset, end - begin, codes + begin);
    } else {
      for (int i = begin; i < end; ++i) codes[i] = row[(offset + i - begin) / repeats];
    }
  });
}

std::optional<CodedLine> LineSampler::as_codes() const {
  const SignalSettings& wire = line_->wire;
  if (!window_.at_pixel_rate() || !card_edge_.weights.empty() || !cable_.weights.empty() ||
      wire.noise_v > 0 || wire.sync == SyncKind::kGreen)
    return std::nullopt;
  CodedLine coded = {dac_levels(wire), {codes_.row(0), codes_.row(1), codes_.row(2)}};
  window_.for_pixels(mode_.h.first_active(), mode_.h.active,
                     [&](int begin, int end, int /*offset*/) {
                       if (std::exchange(coded.picture_end, end) == 0) coded.picture_begin = begin;
                     });
  return coded;
}

Rgb<const float*> LineSampler::volts() {
  for (int c = 0; c < 3; ++c) send(c);
  return {through_cable(0), through_cable(1), through_cable(2)};
}

// A stage that has nothing to do is left out, and the one before writes in its place.
void LineSampler::send(int channel) {
  const SignalSettings& wire = line_->wire;
  const bool has_soft_edges = !card_edge_.weights.empty();
  float* sent_v = sent_v_.row(channel);
  float* steps_v = has_soft_edges ? steps_v_.row(0) : sent_v;
  float* pixels_v = window_.at_pixel_rate() ? steps_v : pixels_v_.row(0);
  kernels_.dac(dac_levels(wire), codes_.row(channel), pixels_v, window_.pixels());
  const PixelRun tip = sync_tip(wire, mode_, channel, line_->vertical_sync);
  window_.for_pixels(tip.first, tip.count, [&](int begin, int end, int /*offset*/) {
    std::fill(pixels_v + begin, pixels_v + end, as_float(wire.offset_v + kSyncOnGreenV));
  });
  if (!window_.at_pixel_rate()) hold_over_steps(pixels_v, steps_v);
  if (has_soft_edges) filter_row(kernels_, card_edge_, {}, steps_v, sent_v, window_.samples());
}

// A step is shorter than a pixel, so it straddles at most one boundary.
void LineSampler::hold_over_steps(const float* pixels_v, float* steps_v) const {
  const double step = window_.step_ns() / mode_.pixel_ns();
  for (int i = 0; i < window_.samples(); ++i) {
    const double begin = window_.start_ns() / mode_.pixel_ns() - window_.first_pixel() + i * step;
    const int pixel = std::max(floor_to_int(begin), 0);
    const double in_next = std::max(begin + step - (pixel + 1), 0.0) / step;
    steps_v[i] = std::lerp(pixels_v[pixel], pixels_v[pixel + 1], as_float(in_next));
  }
}

const float* LineSampler::through_cable(int channel) {
  const double noise_v = line_->wire.noise_v;
  float* sent_v = sent_v_.row(channel);
  if (cable_.weights.empty() && noise_v == 0) return sent_v;
  float* arriving_v = arriving_v_.row(channel);
  if (cable_.weights.empty()) {
    std::copy_n(sent_v, window_.samples(), arriving_v);
  } else {
    filter_row(kernels_, cable_, {}, sent_v, arriving_v, window_.samples());
  }
  if (noise_v > 0) {
    kernels_.noise({noise_seed(seed_, *line_, NoiseOf::kCable, channel), as_float(noise_v)},
                   arriving_v, window_.samples());
  }
  return arriving_v;
}

}  // namespace flyback
