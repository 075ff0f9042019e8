#include "io/media/writing/sound_writer.h"

#include <algorithm>

#include "io/media/mixdown.h"
#include "io/media/tracks.h"
#include "io/media/writing/extras.h"
#include "io/media/writing/video_encoder.h"

namespace flyback {
namespace {

using enum OutputFormat;

// Only what the container's usual players take, which is less than its muxer does.
bool players_take(OutputFormat format, AVCodecID codec) {
  const auto among = [codec](std::initializer_list<AVCodecID> codecs) {
    return std::find(codecs.begin(), codecs.end(), codec) != codecs.end();
  };
  const bool in_mp4 = among(
      {AV_CODEC_ID_AAC, AV_CODEC_ID_MP3, AV_CODEC_ID_AC3, AV_CODEC_ID_EAC3, AV_CODEC_ID_ALAC});
  const bool in_webm = among({AV_CODEC_ID_OPUS, AV_CODEC_ID_VORBIS});
  const bool pcm = among({AV_CODEC_ID_PCM_S16LE, AV_CODEC_ID_PCM_S24LE, AV_CODEC_ID_PCM_F32LE});
  if (format == kMkv)
    return in_mp4 || in_webm || pcm || among({AV_CODEC_ID_FLAC, AV_CODEC_ID_MP2, AV_CODEC_ID_DTS});
  return format == kWebm ? in_webm : in_mp4 || (format == kMov && pcm);
}

}  // namespace

SoundWriter::SoundWriter(Muxer& muxer, const AVStream& source, const OutputOptions& options)
    : muxer_(muxer), stream_(muxer.add_stream()) {
  AVCodecParameters& sound = *stream_.codecpar;
  if (options.sound_is_whole && may_copy(source)) {
    muxer_.check(avcodec_parameters_copy(&sound, source.codecpar));
    sound.codec_tag = 0;
    if (sound.codec_id == AV_CODEC_ID_MP3 || sound.codec_id == AV_CODEC_ID_AC3)
      sound.block_align = 0;
    time_base_ = source.time_base;
    request_.copy = true;
  } else {
    open_encoder(*source.codecpar, options);
  }
  stream_.time_base = time_base_;
  if (sound.codec_id == AV_CODEC_ID_OPUS && !av::kMatroskaAddsCodecDelay)
    delay_ = av_rescale_q(sound.initial_padding, {1, sound.sample_rate}, time_base_);
  label_like(source, stream_, muxer.kind());
  if (options.sounds.size() == 1) stream_.disposition |= AV_DISPOSITION_DEFAULT;
}

bool SoundWriter::may_copy(const AVStream& source) const {
  const AVCodecParameters& sound = *source.codecpar;
  // AAC from a transport stream gets its header only with its first packet, too late for a pipe.
  const bool has_header =
      sound.codec_id != AV_CODEC_ID_AAC || sound.extradata_size > 0 || muxer_.is_seekable();
  // An MP4 gets an edit list of its own for packets before 0. Elsewhere only decoding hides them.
  const HiddenSound hidden = hidden_sound(source);
  const bool has_edit_list =
      (muxer_.kind() == kMp4 || muxer_.kind() == kMov) && muxer_.is_seekable();
  const bool stays_hidden =
      hidden == HiddenSound::kNone || (hidden == HiddenSound::kAtTheStart && has_edit_list);
  return sound.sample_rate > 0 && has_header && stays_hidden &&
         players_take(muxer_.kind(), sound.codec_id);
}

void SoundWriter::open_encoder(const AVCodecParameters& source, const OutputOptions& options) {
  const char* name = options.format == kWebm                      ? "libopus"
                     : options.format == kMkv && options.lossless ? "flac"
                                                                  : "aac";
  const AVCodec* codec = avcodec_find_encoder_by_name(name);
  if (codec == nullptr) throw Error("this FFmpeg has no audio encoder {}", name);
  const std::vector<int> rates = av::sample_rates(*codec);
  // Mono, stereo, 5.1 and 7.1 are the layouts that every encoder has. Sound that begins late in a
  // stream has not told its layout or its rate yet.
  const int in = source.ch_layout.nb_channels;
  const int channels = in <= 0 || !has_usual_speakers(source.ch_layout) ? 2
                       : in <= 2                                        ? in
                       : in <= 6                                        ? 6
                                                                        : 8;

  encoder_.reset(av::allocated(avcodec_alloc_context3(codec)));
  AVCodecContext& encoder = *encoder_;
  encoder.sample_rate =
      source.sample_rate > 0 && (rates.empty() || std::find(rates.begin(), rates.end(),
                                                            source.sample_rate) != rates.end())
          ? source.sample_rate
          : 48000;
  encoder.sample_fmt = av::sample_formats(*codec).back();
  encoder.bit_rate = std::int64_t{96'000} * channels;
  encoder.time_base = time_base_ = {1, encoder.sample_rate};
  av_channel_layout_default(&encoder.ch_layout, channels);
  if (muxer_.needs_global_header()) encoder.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  av::check(avcodec_open2(&encoder, codec, nullptr),
            fmt::format("{} cannot encode this sound", name));
  muxer_.check(avcodec_parameters_from_context(stream_.codecpar, &encoder));
  request_ = {.sample_rate = encoder.sample_rate,
              .channels = channels,
              .sample_format = encoder.sample_fmt,
              .block_samples = encoder.frame_size > 0 ? encoder.frame_size : 1024,
              .warns_of_mixing_down = true};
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
