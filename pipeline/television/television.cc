#include "pipeline/television/television.h"

#include <algorithm>

#include "pipeline/base/stopwatch.h"
#include "pipeline/television/channel.h"
#include "pipeline/television/decoder.h"
#include "pipeline/television/encoder.h"
#include "pipeline/television/tape.h"

namespace flyback::television {

struct Television::Parts {
  Parts(const Format& sent, Window window, std::uint64_t seed, WorkerPool& pool,
        kernels::Target target)
      : kernels{target},
        format(sent),
        mode(decoded_mode(sent, window)),
        encoder(kernels, sent, pool),
        tape(seed, pool, target),
        channel(kernels, sent.standard, seed, pool),
        decoder(kernels, sent, window, pool) {}

  const Decoded& carry_and_decode() {
    timed(times.tape_s, [this] { tape.play(field); });
    timed(times.channel_s, [this] { channel.carry(field); });
    return decoder.decode(field);
  }

  kernels::TelevisionKernels kernels;
  Format format;
  Mode mode;
  Encoder encoder;
  Tape tape;
  Channel channel;
  Decoder decoder;

  Encoder::Options encoding;
  SendingTimes times;
  Field field;
  std::vector<std::int16_t> wire;
};

Television::Television(const Settings& settings, const Format& format, Window window,
                       std::uint64_t seed, WorkerPool& pool, kernels::Target target)
    : parts_(std::make_unique<Parts>(format, window, seed, pool, target)) {
  configure(settings);
}

Television::~Television() = default;

void Television::configure(const Settings& settings) {
  parts_->encoding = {settings.link.kind == LinkKind::kSvideo, settings.link.phase_error_deg};
  parts_->tape.configure(settings.tape);
  parts_->channel.configure(settings);
  parts_->decoder.configure(settings);
}

const Format& Television::format() const { return parts_->format; }

const Mode& Television::mode() const { return parts_->mode; }

const SendingTimes& Television::times() const { return parts_->times; }

const Decoded& Television::send(const Picture& picture, std::int64_t field) {
  timed(parts_->times.encoder_s,
        [&] { parts_->encoder.encode(picture, field, parts_->encoding, parts_->field); });
  return parts_->carry_and_decode();
}

const Decoded& Television::receive(const Field& field) {
  Field& own = parts_->field;
  static_cast<FieldTiming&>(own) = field;
  own.has_separate_chroma = false;
  std::copy_n(field.volts.data(), field.samples_and_edge(), own.volts.data());
  own.blank_margins();
  return parts_->carry_and_decode();
}

LineTaps Television::taps(int line) {
  if (parts_->field.lines == 0) return {};
  return parts_->decoder.taps(parts_->field, line);
}

std::span<const std::int16_t> Television::wire() {
  const Field& field = parts_->field;
  // NTSC's line 1 comes before V-sync, and PAL's with it.
  const int line_1 = -static_cast<int>(parts_->format.lines_before(0));
  const double short_by = (field.number & 1) != 0 ? parts_->format.odd_field_short_by : 0;
  constexpr double kRounding = 1e-4;
  const int first = ceil_to_int(field.line_start(line_1) - kRounding);
  const int end = ceil_to_int(field.line_start(field.lines + line_1) - short_by - kRounding);
  parts_->wire.resize(static_cast<std::size_t>(std::max(end - first, 0)));
  for (int i = first; i < end; ++i) {
    const float volts =
        field.volts.data()[i] + (field.has_separate_chroma ? field.chroma_v.data()[i] : 0);
    const float code = std::clamp(volts, -1.0F, 1.0F) * 32767;
    parts_->wire[i - first] = static_cast<std::int16_t>(code + std::copysign(0.5F, code));
  }
  return parts_->wire;
}

}  // namespace flyback::television
