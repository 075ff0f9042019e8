#include "io/media/writing/sound_writer.h"

#include "io/media/writing/extras.h"
#include "io/media/writing/sound_codec.h"
#include "io/media/writing/video_encoder.h"

namespace flyback {

SoundWriter::SoundWriter(Muxer& muxer, const SoundTrack& track, const OutputOptions& options)
    : muxer_(muxer),
      stream_(muxer.add_stream()),
      encoder_(open_sound_codec(muxer, track, options)) {
  const AVStream& source = *track.stream;
  AVCodecParameters& sound = *stream_.codecpar;
  if (encoder_) {
    muxer_.check(avcodec_parameters_from_context(&sound, encoder_.get()));
    const int channels = encoder_->ch_layout.nb_channels;
    request_ = {.sample_rate = encoder_->sample_rate,
                .channels = channels,
                .keeps_speakers = is_lossless_sound(sound.codec_id),
                .sample_format = encoder_->sample_fmt,
                .block_samples = encoder_->frame_size > 0 ? encoder_->frame_size : 1024,
                .warns_of_mixing_down = true};
  } else {
    muxer_.check(avcodec_parameters_copy(&sound, source.codecpar));
    sound.codec_tag = 0;
    if (sound.codec_id == AV_CODEC_ID_MP3 || sound.codec_id == AV_CODEC_ID_AC3)
      sound.block_align = 0;
    request_.copy = true;
  }
  stream_.time_base = time_base_ = encoder_ ? encoder_->time_base : source.time_base;
  if (sound.codec_id == AV_CODEC_ID_OPUS && !av::kMatroskaAddsCodecDelay &&
      !is_mp4_or_mov(muxer.kind()))
    delay_ = av_rescale_q(sound.initial_padding, {1, sound.sample_rate}, time_base_);
  label_like(source, stream_, muxer.kind());
  if (options.sounds.size() == 1) stream_.disposition |= AV_DISPOSITION_DEFAULT;
}

void SoundWriter::write(MediaItem item) {
  if (const auto* block = std::get_if<SoundBlock>(&item)) return encode(block->samples.get());
  // A muxer refuses a packet that is not later than the last, and a player one that is cut short.
  AVPacket& packet = *std::get<SoundPacket>(item).packet;
  if (packet.dts <= last_dts_ || (packet.flags & AV_PKT_FLAG_CORRUPT) != 0) return;
  last_dts_ = packet.dts;
  mux(packet);
}

void SoundWriter::flush() {
  if (encoder_) encode(nullptr);
}

void SoundWriter::encode(const AVFrame* block) {
  run_encoder(*encoder_, block, *packet_, [this](AVPacket& packet) { mux(packet); });
}

void SoundWriter::mux(AVPacket& packet) {
  packet.dts = packet.pts += delay_;
  muxer_.write(packet, stream_, time_base_);
}

}  // namespace flyback
