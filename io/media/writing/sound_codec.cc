#include "io/media/writing/sound_codec.h"

#include <algorithm>

#include "io/media/reading/tracks.h"
#include "io/media/sound/mixdown.h"
#include "io/media/writing/video_codec.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

using enum OutputFormat;

constexpr double kUsualBitsPerChannelS = 96'000;
constexpr double kLeastBitsPerChannelS = 24'000;  // Under that, fewer channels sound better.
constexpr int kMostFlacChannels = 8;

bool is_pcm(AVCodecID codec) {
  return std::string_view(avcodec_get_name(codec)).starts_with("pcm_");
}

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

bool has_editors_codec(const Muxer& muxer) {
  return is_for_editors(muxer.format().streams[0]->codecpar->codec_id);
}

std::optional<double> most_bits_per_s(const OutputOptions& options) {
  if (!options.most_sound_bits_per_s) return std::nullopt;
  return *options.most_sound_bits_per_s / static_cast<double>(options.sounds.size());
}

bool may_copy(const Muxer& muxer, const SoundTrack& track, const OutputOptions& options) {
  const AVCodecParameters& sound = *track.stream->codecpar;
  // AAC from a transport stream gets its header only with its first packet, too late for a pipe.
  const bool has_header =
      sound.codec_id != AV_CODEC_ID_AAC || sound.extradata_size > 0 || muxer.is_seekable();
  // An MP4 gets an edit list of its own for packets before 0. Elsewhere only decoding hides them.
  const HiddenSound hidden = track.hidden;
  const bool has_edit_list = is_mp4_or_mov(muxer.kind()) && muxer.is_seekable();
  const bool stays_hidden =
      hidden == HiddenSound::kNone || (hidden == HiddenSound::kAtTheStart && has_edit_list);
  const std::optional<double> most = most_bits_per_s(options);
  const bool fits = !most || (sound.bit_rate > 0 && static_cast<double>(sound.bit_rate) <= *most);
  return options.sound_is_whole && !track.has_gaps && sound.sample_rate > 0 && has_header &&
         stays_hidden && fits && players_take(muxer.kind(), sound.codec_id) &&
         (is_pcm(sound.codec_id) || !has_editors_codec(muxer));
}

// 0 for floats, which is also what lossy sound decodes to.
int sample_bits(const AVCodecParameters& sound) {
  const AVSampleFormat format = av_get_packed_sample_fmt(static_cast<AVSampleFormat>(sound.format));
  if (format == AV_SAMPLE_FMT_U8 || format == AV_SAMPLE_FMT_S16) return 16;
  if (format != AV_SAMPLE_FMT_S32) return 0;
  return sound.bits_per_raw_sample > 0 && sound.bits_per_raw_sample <= 24 ? 24 : 32;
}

bool has_lossless_sound(const AVCodecParameters& sound) {
  constexpr int kDtsMasterAudio = 60;  // Its profile; the name differs between FFmpeg's versions.
  return is_lossless_sound(sound.codec_id) ||
         (sound.codec_id == AV_CODEC_ID_DTS && sound.profile >= kDtsMasterAudio &&
          sample_bits(sound) > 0);
}

std::string pcm_for(const AVCodecParameters& source) {
  const int bits = sample_bits(source);
  return bits > 0                     ? fmt::format("pcm_s{}le", bits)
         : has_lossless_sound(source) ? "pcm_f32le"
                                      : "pcm_s16le";
}

// The only lossless sound that MP4's players take is ALAC, and browsers do not take that.
std::string usual_encoder(const Muxer& muxer, const AVCodecParameters& source,
                          const OutputOptions& options) {
  if (options.format == kWebm) return "libopus";
  if (options.most_sound_bits_per_s) return "aac";
  if (has_editors_codec(muxer) && options.format != kMp4) return pcm_for(source);
  if (source.codec_id == AV_CODEC_ID_ALAC) return "alac";
  if (options.format == kMp4) return "aac";
  if (!has_lossless_sound(source))
    return options.format == kMkv && options.lossless ? "flac" : "aac";
  const bool suits_flac = options.format == kMkv && !players_take(kMov, source.codec_id) &&
                          (sample_bits(source) == 16 || sample_bits(source) == 24) &&
                          source.ch_layout.nb_channels <= kMostFlacChannels;
  return suits_flac ? "flac" : pcm_for(source);
}

// Sound that begins late in a stream has not told its rate yet.
int sample_rate_for(const AVCodec& codec, int own) {
  constexpr int kUsual = 48'000;
  const std::vector<int> rates = av::sample_rates(codec);
  for (const int rate : {own, kUsual}) {
    if (rate > 0 && (rates.empty() || std::find(rates.begin(), rates.end(), rate) != rates.end()))
      return rate;
  }
  return *std::max_element(rates.begin(), rates.end());
}

// The deepest, unless the source has only 16 bits to keep.
AVSampleFormat sample_format_for(const AVCodec& codec, const AVCodecParameters& source) {
  const std::vector<AVSampleFormat> formats = av::sample_formats(codec);
  const auto merit = [&](AVSampleFormat format) {
    const AVSampleFormat packed = av_get_packed_sample_fmt(format);
    const bool is_exact = is_lossless_sound(codec.id) && sample_bits(source) == 16
                              ? packed == AV_SAMPLE_FMT_S16
                              : packed == AV_SAMPLE_FMT_FLT;
    return std::pair(is_exact, av_get_bytes_per_sample(format));
  };
  return *std::max_element(formats.begin(), formats.end(),
                           [&](AVSampleFormat a, AVSampleFormat b) { return merit(a) < merit(b); });
}

// The best first. Lossy encoders have mono and stereo, and most have 5.1 and 7.1.
std::vector<int> channel_counts_for(const AVCodec& codec, const AVChannelLayout& own,
                                    std::optional<double> most_bits_per_s) {
  const int in = own.nb_channels;
  const int usual = in <= 0 || !has_usual_speakers(own) ? 2 : in <= 2 ? in : in <= 6 ? 6 : 8;
  std::vector<int> counts;
  if (is_lossless_sound(codec.id) && in > 0) counts.push_back(in);
  for (const int count : {8, 6, 2, 1}) {
    const bool has_the_bits = most_bits_per_s.value_or(HUGE_VAL) >= count * kLeastBitsPerChannelS;
    if (count <= usual && (has_the_bits || count == 1)) counts.push_back(count);
  }
  return counts;
}

av::CodecContext open_encoder(const AVCodec& codec, const Muxer& muxer,
                              const AVCodecParameters& source, const OutputOptions& options) {
  const std::optional<double> most = most_bits_per_s(options);
  int status = 0;
  for (const int channels : channel_counts_for(codec, source.ch_layout, most)) {
    av::CodecContext encoder(av::allocated(avcodec_alloc_context3(&codec)));
    encoder->sample_rate = sample_rate_for(codec, source.sample_rate);
    encoder->sample_fmt = sample_format_for(codec, source);
    encoder->bit_rate =
        std::llround(std::min(kUsualBitsPerChannelS * channels, most.value_or(HUGE_VAL)));
    encoder->time_base = {1, encoder->sample_rate};
    if (is_lossless_sound(codec.id) && channels == source.ch_layout.nb_channels &&
        source.ch_layout.order == AV_CHANNEL_ORDER_NATIVE && codec.id != AV_CODEC_ID_ALAC) {
      av_channel_layout_from_mask(&encoder->ch_layout, source.ch_layout.u.mask);
    } else {
      av_channel_layout_default(&encoder->ch_layout, channels);
    }
    if (muxer.needs_global_header()) encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    if (!options.sound_codec.empty()) encoder->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
    if ((status = avcodec_open2(encoder.get(), &codec, nullptr)) >= 0) return encoder;
  }
  throw Error("{} cannot encode this sound: {}", codec.name, av::error_text(status));
}

}  // namespace

bool is_lossless_sound(AVCodecID codec) {
  const AVCodecDescriptor* descriptor = avcodec_descriptor_get(codec);
  return descriptor != nullptr && codec != AV_CODEC_ID_DTS &&
         (descriptor->props & AV_CODEC_PROP_LOSSLESS) != 0;
}

av::CodecContext open_sound_codec(const Muxer& muxer, const SoundTrack& track,
                                  const OutputOptions& options) {
  const AVCodecParameters& source = *track.stream->codecpar;
  const std::string& named = options.sound_codec;
  const auto check_holds = [&](AVCodecID codec) {
    if (!muxer.can_hold(codec))
      throw Error("--audio-codec {}: {} cannot hold {} sound; .mkv holds nearly any", named,
                  traits_of(options.format).name, avcodec_get_name(codec));
  };
  if (named == "copy") {
    check_holds(source.codec_id);
    return nullptr;
  }
  if (named.empty() && may_copy(muxer, track, options)) return nullptr;
  const std::string name = named.empty()    ? usual_encoder(muxer, source, options)
                           : named == "pcm" ? pcm_for(source)
                                            : named;
  const AVCodec* codec = av::encoder_named(name);
  if (codec == nullptr || codec->type != AVMEDIA_TYPE_AUDIO)
    throw Error("this FFmpeg has no audio encoder {}", in_quotes(name));
  if (!named.empty()) check_holds(codec->id);
  if (named.empty() && options.most_sound_bits_per_s && has_lossless_sound(source))
    options.warn(fmt::format("the lossless sound became {}, to fit --max-size",
                             avcodec_get_name(codec->id)));
  return open_encoder(*codec, muxer, source, options);
}

}  // namespace flyback
