#include "io/media/sound/sound_reader.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/media/sound/mixdown.h"

namespace flyback {
namespace {

constexpr std::string_view kSoundFailure = "cannot convert the sound";
// Coarse timestamps wander by a few milliseconds; past this it is a real gap.
constexpr double kToleranceS = 0.015;
constexpr double kLongestRunInS = 0.1;  // What a decoder may need from before time 0.
constexpr int kMostChannels = 64;       // libswresample's.

AVSampleFormat sample_format_of(const SoundRequest& request) {
  return static_cast<AVSampleFormat>(request.sample_format.value_or(AV_SAMPLE_FMT_FLT));
}

}  // namespace

std::span<const float> SoundBlock::interleaved() const {
  return {reinterpret_cast<const float*>(samples->data[0]),
          static_cast<std::size_t>(samples->nb_samples) * samples->ch_layout.nb_channels};
}

bool SoundBlock::cut_at(double time_s) {
  const double kept = samples->nb_samples - std::max(end_s - time_s, 0.0) * samples->sample_rate;
  samples->nb_samples = static_cast<int>(std::lround(std::max(kept, 0.0)));
  end_s = std::min(end_s, time_s);
  return samples->nb_samples > 0;
}

SoundReader::SoundReader(Demuxer& demuxer, const AVStream& stream, int track,
                         const SoundRequest& request, double origin_s, double start_s,
                         std::optional<double> end_s)
    : demuxer_(demuxer),
      stream_(stream),
      track_(track),
      request_(request),
      origin_s_(origin_s),
      start_s_(start_s),
      position_s_(start_s),
      end_s_(end_s.value_or(HUGE_VAL)) {
  if (request.copy) return;
  decoder_.emplace(demuxer, stream, 1);
  fifo_.reset(av::allocated(
      av_audio_fifo_alloc(sample_format_of(request), request.channels, request.block_samples)));
}

void SoundReader::end_at(double time_s) { end_s_ = std::min(end_s_, time_s); }

std::optional<MediaItem> SoundReader::next() {
  if (has_ended_) return std::nullopt;
  std::optional<MediaItem> item = request_.copy ? next_packet() : next_block();
  if (has_ended_) demuxer_.watch(stream_);
  return item;
}

std::optional<MediaItem> SoundReader::next_block() {
  const double left = (end_s_ - start_s_) * request_.sample_rate - static_cast<double>(handed_out_);
  const int wanted = round_to_int(std::clamp<double>(left, 0, request_.block_samples));
  while (av_audio_fifo_size(fifo_.get()) < wanted && fill()) {
  }
  const int samples = std::min(av_audio_fifo_size(fifo_.get()), wanted);
  has_ended_ = wanted == 0 || (samples == 0 && decoder_->has_ended());
  if (samples <= 0 || (samples < wanted && !decoder_->has_ended())) return std::nullopt;
  av::Frame block = new_block(samples);
  av_audio_fifo_read(fifo_.get(), reinterpret_cast<void**>(block->extended_data), samples);
  block->pts = handed_out_;
  handed_out_ += samples;
  position_s_ = start_s_ + static_cast<double>(handed_out_) / request_.sample_rate;
  return SoundBlock{.samples = std::move(block),
                    .end_s = position_s_,
                    .track = track_,
                    .fills_a_gap = silence_owed_ > 0};
}

// A packet cannot be cut, so those at both ends reach a little beyond them.
std::optional<MediaItem> SoundReader::next_packet() {
  const double tick_s = av_q2d(stream_.time_base);
  while (av::Packet packet = demuxer_.read(stream_, Reach::kGivingWay)) {
    packet->pts = packet->dts = packet->pts == AV_NOPTS_VALUE
                                    ? std::llround((position_s_ - start_s_) / tick_s)
                                    : packet->pts - std::llround((origin_s_ + start_s_) / tick_s);
    const double until_s = start_s_ + static_cast<double>(packet->pts + packet->duration) * tick_s;
    has_ended_ = start_s_ + static_cast<double>(packet->pts) * tick_s >= end_s_;
    if (has_ended_) return std::nullopt;
    if (until_s <= (start_s_ > 0 ? start_s_ : -kLongestRunInS)) continue;
    position_s_ = until_s;
    return SoundPacket{std::move(packet), position_s_, track_};
  }
  has_ended_ = demuxer_.has_ended(stream_);
  return std::nullopt;
}

// One step toward a full block. A long silence is made a block at a time.
bool SoundReader::fill() {
  if (silence_owed_ > 0) {
    const av::Frame silence =
        new_block(static_cast<int>(std::min<std::int64_t>(silence_owed_, request_.block_samples)));
    av_samples_set_silence(silence->extended_data, 0, silence->nb_samples, request_.channels,
                           sample_format_of(request_));
    silence_owed_ -= silence->nb_samples;
    store(*silence);
  } else if (after_silence_) {
    resample(std::exchange(after_silence_, nullptr).get());
  } else if (av::Frame frame = decoder_->next(Reach::kGivingWay)) {
    place(std::move(frame));
  } else {
    if (decoder_->has_ended() && resampler_) resample(nullptr);
    return false;
  }
  return true;
}

void SoundReader::place(av::Frame frame) {
  if (frame->sample_rate <= 0 || frame->ch_layout.nb_channels <= 0) return;
  const bool stamped = frame->best_effort_timestamp != AV_NOPTS_VALUE;
  if (stamped || !placed_any_) {
    const double time_s =
        stamped ? static_cast<double>(frame->best_effort_timestamp) * av_q2d(stream_.time_base) -
                      origin_s_
                : 0;
    const std::int64_t in_resampler =
        resampler_ ? swr_get_delay(resampler_.get(), request_.sample_rate) : 0;
    const std::int64_t gap = std::llround((time_s - start_s_) * request_.sample_rate) -
                             (stored_ + in_resampler - to_drop_);
    if (!placed_any_ || std::abs(static_cast<double>(gap)) > kToleranceS * request_.sample_rate) {
      const std::int64_t net = gap - to_drop_;
      silence_owed_ = std::max<std::int64_t>(net, 0);
      to_drop_ = std::max<std::int64_t>(-net, 0);
    }
  }
  // After a seek, the first packets may lack the ones before them.
  if (start_s_ > 0 && stored_ == 0) decoder_->forget_damage();
  placed_any_ = true;
  after_silence_ = std::move(frame);
}

// A resampler that cannot be set up says so when it is used.
void SoundReader::open_resampler(const AVFrame& in, const AVFrame& out) {
  resampler_.reset(av::allocated(swr_alloc()));
  const bool is_usual = passes_as_it_is(in) || has_usual_speakers(in.ch_layout);
  if (!is_usual || in.ch_layout.nb_channels > request_.channels) {
    mixdown_ =
        fmt::format("its sound of {} channels was mixed down to {}", in.ch_layout.nb_channels,
                    is_usual ? request_.channels : std::min(request_.channels, 2));
  }
  if (is_usual || in.ch_layout.nb_channels > kMostChannels ||
      swr_config_frame(resampler_.get(), &out, &in) < 0)
    return;
  swr_set_matrix(resampler_.get(), mixdown_gains(in.ch_layout, request_.channels).data(),
                 in.ch_layout.nb_channels);
  swr_init(resampler_.get());
}

// Null flushes the resampler.
void SoundReader::resample(AVFrame* frame) {
  // The resampler would do this to its own copy, and then find that the frames differ from it.
  if (frame != nullptr &&
      (frame->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC || passes_as_it_is(*frame)))
    av::use_default_speakers(*frame);
  const av::Frame out = new_block(0);
  const bool is_new = !resampler_;
  if (is_new) open_resampler(*frame, *out);
  const int status = swr_convert_frame(resampler_.get(), out.get(), frame);
  if (status == AVERROR_INPUT_CHANGED && !is_new) {
    resample(nullptr);
    return resample(frame);
  }
  if (frame == nullptr || status < 0) resampler_.reset();
  // Damage can decode to a rate or a layout that makes no sense. Silence takes its place.
  if (status < 0) {
    unusable_frame_ = true;
    return;
  }
  store(*out);
  const int dropped = static_cast<int>(std::min<std::int64_t>(to_drop_, out->nb_samples));
  av_audio_fifo_drain(fifo_.get(), dropped);
  to_drop_ -= dropped;
  stored_ -= dropped;
}

av::Frame SoundReader::new_block(int samples) const {
  av::Frame block = av::make_frame();
  block->format = sample_format_of(request_);
  block->sample_rate = request_.sample_rate;
  block->nb_samples = samples;
  av_channel_layout_default(&block->ch_layout, request_.channels);
  if (samples > 0) av::check(av_frame_get_buffer(block.get(), 0), kSoundFailure);
  return block;
}

void SoundReader::store(const AVFrame& block) {
  if (block.nb_samples == 0) return;
  av::check(av_audio_fifo_write(fifo_.get(), reinterpret_cast<void**>(block.extended_data),
                                block.nb_samples),
            kSoundFailure);
  stored_ += block.nb_samples;
}

}  // namespace flyback
