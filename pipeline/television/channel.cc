#include "pipeline/television/channel.h"

#include <algorithm>
#include <functional>

#include "pipeline/signal/edges.h"

namespace flyback::television {
namespace {

constexpr int kChannelBlock = 4096;  // Whole vectors, so that no block writes into the next.

// A tuning choice: the band is 6 dB down a little beyond its nominal edge, and steep enough to
// pass the colour.
constexpr double kVisionSkirtMhz = 0.2;
constexpr int kVisionReach = 14;

// The carrier is 100% at sync and 12.5% at white, and the receiver's Nyquist slope halves it.
// Carrier to noise is a ratio of RMS values, at sync and in the vision band.
double detected_noise_v(const StandardFigures& figures, double carrier_to_noise_db) {
  const double carrier_peak_v = (figures.white_v - figures.sync_v) / 0.875;
  return 2 * carrier_peak_v / std::numbers::sqrt2 / from_db(carrier_to_noise_db);
}

}  // namespace

Channel::Channel(const kernels::TelevisionKernels& kernels, Standard standard, std::uint64_t seed,
                 WorkerPool& pool)
    : kernels_(kernels),
      pool_(pool),
      figures_(figures_of(standard)),
      seed_(seed),
      vision_band_(low_pass((figures_.vision_mhz + kVisionSkirtMhz) * 1e6 / figures_.sample_hz(),
                            kVisionReach)) {}

void Channel::configure(const Settings& settings) {
  has_aerial_ = settings.link.kind == LinkKind::kRf;
  snow_v_ = detected_noise_v(figures_, settings.rf.snr_db) / vision_band_.noise_gain();
  ghost_level_ = settings.rf.ghost_level;
  constexpr double kFurthest = Samples::kMargin - 2 * kernels::kMaxLanes;
  const double delay = std::clamp(figures_.samples_in(settings.rf.ghost_us), -kFurthest, kFurthest);
  if (update_if_changed(ghost_samples_, delay) || ghost_.taps.empty()) {
    ghost_ = low_pass(0.5, 3, -delay - std::floor(-delay));
    ghost_.first += floor_to_int(-delay);
  }
  if (settings.signal.cable_m != wire_.cable_m) {
    const Taps cable = cable_taps(settings.signal.cable_m, 1e9 / figures_.sample_hz());
    cable_ = {cable.weights, cable.first};
  }
  wire_ = settings.signal;
  if (!spare_ && (has_aerial_ || !cable_.taps.empty())) spare_.emplace();
}

void Channel::carry(Field& field) {
  if (has_aerial_) {
    if (ghost_level_ != 0) add_ghost(field);
    add_noise(Noise::kSnow, snow_v_, field, field.volts);
    filter(vision_band_, field, field.volts);
  }
  if (!cable_.taps.empty()) {
    filter(cable_, field, field.volts);
    if (field.has_separate_chroma) filter(cable_, field, field.chroma_v);
  }
  if (wire_.noise_v > 0) {
    add_noise(Noise::kCable, wire_.noise_v, field, field.volts);
    if (field.has_separate_chroma)
      add_noise(Noise::kChromaCable, wire_.noise_v, field, field.chroma_v);
  }
  if (wire_.hum_v != 0) add_hum(field);
}

// Calls work(first, count), for a whole number of vectors.
template <typename Work>
void Channel::for_blocks(const Field& field, const Work& work) {
  const int samples = round_up(field.samples_and_edge(), kernels::kMaxLanes);
  pool_.run((samples + kChannelBlock - 1) / kChannelBlock, [&](int block, int /*worker*/) {
    const int first = block * kChannelBlock;
    work(first, std::min(kChannelBlock, samples - first));
  });
}

void Channel::filter(const Filter& taps, Field& field, Samples& wire) {
  if (!spare_) return;
  float* out = spare_->data();
  for_blocks(field, [&](int first, int count) {
    kernels_.fir(taps.params(), wire.data() + first, out + first, count);
  });
  std::swap(wire, *spare_);
  field.blank_margins();
}

void Channel::add_ghost(Field& field) {
  if (!spare_) return;
  const float* in = field.volts.data();
  float* out = spare_->data();
  for_blocks(field, [&](int first, int count) {
    kernels_.fir(ghost_.params(as_float(ghost_level_)), in + first, out + first, count);
    std::transform(in + first, in + first + count, out + first, out + first, std::plus<>());
  });
  std::swap(field.volts, *spare_);
  field.blank_margins();
}

void Channel::add_noise(Noise source, double rms_v, const Field& field, Samples& wire) {
  const std::uint64_t of_field = scramble(scramble(seed_, static_cast<std::uint64_t>(source)),
                                          static_cast<std::uint64_t>(field.number));
  for_blocks(field, [&](int first, int count) {
    const std::uint64_t seed = scramble(of_field, static_cast<std::uint64_t>(first));
    kernels_.noise({static_cast<std::uint32_t>(seed), as_float(rms_v)}, wire.data() + first, count);
  });
}

void Channel::add_hum(Field& field) const {
  for (int line = Field::kFirstLine; line <= field.lines; ++line) {
    const double time_s = field.time_s(field.line_start(line));
    const float hum_v = as_float(wire_.hum_v * std::sin(2 * kPi * wire_.hum_hz * time_s));
    std::for_each(field.volts.data() + field.first_of(line),
                  field.volts.data() + field.first_of(line + 1), [=](float& v) { v += hum_v; });
  }
}

}  // namespace flyback::television
