#include "io/media/movie_file.h"

#include <algorithm>
#include <cmath>

extern "C" {
#include <libavutil/opt.h>
}

#include "io/media/mixdown.h"

namespace flyback {
namespace {

using enum OutputFormat;

AVFormatContext* new_format(OutputFormat format) {
  constexpr std::array<const char*, 6> kMuxers = {"mp4",  "matroska", "mov",
                                                  "webm", "gif",      "yuv4mpegpipe"};
  const char* muxer = kMuxers.at(static_cast<std::size_t>(format));
  AVFormatContext* context = nullptr;
  av::check(avformat_alloc_output_context2(&context, nullptr, muxer, nullptr),
            fmt::format("this FFmpeg cannot write {}", muxer));
  return context;
}

bool needs_global_header(const AVFormatContext& format) {
  return (format.oformat->flags & AVFMT_GLOBALHEADER) != 0;
}

// Only what the container's usual players take, which is less than its muxer does.
bool may_copy(OutputFormat format, AVCodecID codec) {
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

void MovieFile::CloseFormat::operator()(AVFormatContext* format) const {
  avio_closep(&format->pb);
  avformat_free_context(format);
}

MovieFile::MovieFile(const OutputOptions& options, const OutputFile& file, const AVStream* copied)
    : failure_(file.failure()),
      format_(new_format(options.format)),
      video_stream_(av::allocated(avformat_new_stream(format_.get(), nullptr))),
      video_sink_([this](AVPacket& packet) { copy_picture(packet, video_->context().time_base); }) {
  AVCodecParameters& video = *video_stream_->codecpar;
  if (copied != nullptr) {
    av::check(avcodec_parameters_copy(&video, copied->codecpar), failure_);
    video.codec_tag = 0;
    video_stream_->time_base = copied->time_base;
    video_stream_->avg_frame_rate = copied->avg_frame_rate;
  } else {
    const AVCodecContext& encoder =
        video_
            .emplace(options,
                     needs_global_header(*format_) ? Headers::kInContainer : Headers::kInStream)
            .context();
    av::check(avcodec_parameters_from_context(&video, &encoder), failure_);
    video_stream_->time_base = encoder.time_base;
    video_stream_->avg_frame_rate = encoder.framerate;
  }
  video_stream_->sample_aspect_ratio = video.sample_aspect_ratio = {1, 1};
  // The only name for HEVC that Apple's players take.
  if (video.codec_id == AV_CODEC_ID_HEVC && (options.format == kMp4 || options.format == kMov))
    video_stream_->codecpar->codec_tag = MKTAG('h', 'v', 'c', '1');

  const std::string url =
      file.is_standard_output() ? "pipe:1" : "file:" + file_.emplace(file).path_to_write();
  format_->url = av::allocated(av_strdup(url.c_str()));
  format_->flags |= AVFMT_FLAG_BITEXACT;  // No random identifiers.
  format_->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
  // A sound codec's run-in comes before 0, and the pictures must not be moved to make room for it.
  if (options.format == kMkv || options.format == kWebm) format_->avoid_negative_ts = 0;
  format_->max_interleave_delta = std::int64_t{2} * AV_TIME_BASE;
  av::check(avio_open(&format_->pb, url.c_str(), AVIO_FLAG_WRITE), failure_);
  if (options.sound != nullptr && options.format != kGif && options.format != kY4m)
    add_sound(options);
  av::Dictionary dictionary(
      av::Options{{"movflags", is_seekable() ? "+faststart" : "+frag_keyframe+delay_moov"}});
  const int status = avformat_write_header(format_.get(), dictionary.address());
  if (status < 0 && format_->pb->error == 0)
    throw Error("{}: {} cannot hold {} as {}", failure_, format_->oformat->name,
                avcodec_get_name(video.codec_id),
                av_get_pix_fmt_name(static_cast<AVPixelFormat>(video.format)));
  av::check(status, failure_);
}

void MovieFile::add_sound(const OutputOptions& options) {
  sound_stream_ = av::allocated(avformat_new_stream(format_.get(), nullptr));
  const AVCodecParameters& source = *options.sound->codecpar;
  // AAC from a transport stream gets its header only with its first packet, too late for a pipe.
  const bool has_header =
      source.codec_id != AV_CODEC_ID_AAC || source.extradata_size > 0 || is_seekable();
  if (options.sound_is_whole && source.sample_rate > 0 && has_header &&
      may_copy(options.format, source.codec_id)) {
    av::check(avcodec_parameters_copy(sound_stream_->codecpar, &source), failure_);
    sound_stream_->codecpar->codec_tag = 0;
    if (source.codec_id == AV_CODEC_ID_MP3 || source.codec_id == AV_CODEC_ID_AC3)
      sound_stream_->codecpar->block_align = 0;
    sound_time_base_ = options.sound->time_base;
    sound_request_.emplace().copy = true;
  } else {
    open_sound_encoder(options);
  }
  sound_stream_->time_base = sound_time_base_;
  if (const AVCodecParameters& sound = *sound_stream_->codecpar;
      sound.codec_id == AV_CODEC_ID_OPUS && !av::kMatroskaAddsCodecDelay)
    sound_delay_ = av_rescale_q(sound.initial_padding, {1, sound.sample_rate}, sound_time_base_);
  if (const AVDictionaryEntry* language =
          av_dict_get(options.sound->metadata, "language", nullptr, 0)) {
    av_dict_set(&sound_stream_->metadata, "language", language->value, 0);
  }
}

void MovieFile::open_sound_encoder(const OutputOptions& options) {
  const char* name = options.format == kWebm                      ? "libopus"
                     : options.format == kMkv && options.lossless ? "flac"
                                                                  : "aac";
  const AVCodec* codec = avcodec_find_encoder_by_name(name);
  if (codec == nullptr) throw Error("this FFmpeg has no audio encoder {}", name);
  const AVCodecParameters& source = *options.sound->codecpar;
  const std::vector<int> rates = av::sample_rates(*codec);
  // Mono, stereo, 5.1 and 7.1 are the layouts that every encoder has. Sound that begins late in a
  // stream has not told its layout or its rate yet.
  const int in = source.ch_layout.nb_channels;
  const int channels = in <= 0 || !has_usual_speakers(source.ch_layout) ? 2
                       : in <= 2                                        ? in
                       : in <= 6                                        ? 6
                                                                        : 8;

  sound_encoder_.reset(av::allocated(avcodec_alloc_context3(codec)));
  AVCodecContext& encoder = *sound_encoder_;
  encoder.sample_rate =
      source.sample_rate > 0 && (rates.empty() || std::find(rates.begin(), rates.end(),
                                                            source.sample_rate) != rates.end())
          ? source.sample_rate
          : 48000;
  encoder.sample_fmt = av::sample_formats(*codec).back();
  encoder.bit_rate = std::int64_t{96'000} * channels;
  encoder.time_base = sound_time_base_ = {1, encoder.sample_rate};
  av_channel_layout_default(&encoder.ch_layout, channels);
  if (needs_global_header(*format_)) encoder.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  av::check(avcodec_open2(&encoder, codec, nullptr),
            fmt::format("{} cannot encode this sound", name));
  av::check(avcodec_parameters_from_context(sound_stream_->codecpar, &encoder), failure_);
  sound_request_ = {.sample_rate = encoder.sample_rate,
                    .channels = channels,
                    .sample_format = encoder.sample_fmt,
                    .block_samples = encoder.frame_size > 0 ? encoder.frame_size : 1024,
                    .warns_of_mixing_down = true};
}

void MovieFile::write_frame(AVFrame& drawn, double time_s, double duration_s) {
  video_->encode(drawn, time_s, duration_s, video_sink_);
  last_duration_s_ = duration_s;
}

void MovieFile::write_sound(MediaItem item) {
  if (const auto* block = std::get_if<SoundBlock>(&item)) return encode_sound(block->samples.get());
  // A muxer refuses a packet that is not later than the last, and a player one that is cut short.
  AVPacket& packet = *std::get<SoundPacket>(item).packet;
  if (packet.dts <= last_sound_dts_ || (packet.flags & AV_PKT_FLAG_CORRUPT) != 0) return;
  last_sound_dts_ = packet.dts;
  mux_sound(packet);
}

void MovieFile::encode_sound(const AVFrame* block) {
  run_encoder(*sound_encoder_, block, *sound_packet_,
              [this](AVPacket& packet) { mux_sound(packet); });
}

// Two frames may fall on one tick of the container's clock, which for GIF is 10 ms.
void MovieFile::copy_picture(AVPacket& packet, AVRational time_base) {
  av_packet_rescale_ts(&packet, time_base, video_stream_->time_base);
  if (packet.dts != AV_NOPTS_VALUE) {
    last_video_dts_ = packet.dts = std::max(packet.dts, last_video_dts_ + 1);
    packet.pts = std::max(packet.pts, packet.dts);
  }
  mux(packet, *video_stream_, video_stream_->time_base);
}

void MovieFile::mux_sound(AVPacket& packet) {
  packet.dts = packet.pts += sound_delay_;
  mux(packet, *sound_stream_, sound_time_base_);
}

void MovieFile::mux(AVPacket& packet, const AVStream& stream, AVRational time_base) {
  av_packet_rescale_ts(&packet, time_base, stream.time_base);
  packet.stream_index = stream.index;
  av::check(av_interleaved_write_frame(format_.get(), &packet), failure_);
}

void MovieFile::finish() {
  if (video_) video_->flush(video_sink_);
  if (sound_encoder_) encode_sound(nullptr);
  // GIF would give its last frame the delay of the one before.
  if (video_stream_->codecpar->codec_id == AV_CODEC_ID_GIF) {
    av_opt_set_int(format_.get(), "final_delay",
                   std::clamp<std::int64_t>(std::llround(100 * last_duration_s_), 1, 65535),
                   AV_OPT_SEARCH_CHILDREN);
  }
  av::check(av_write_trailer(format_.get()), failure_);
  av::check(avio_closep(&format_->pb), failure_);
  if (file_) file_->finish();
}

}  // namespace flyback
