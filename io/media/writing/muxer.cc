#include "io/media/writing/muxer.h"

extern "C" {
#include <libavutil/opt.h>
}

#include "io/media/writing/video_codec.h"

namespace flyback {
namespace {

AVFormatContext* new_format(OutputFormat format) {
  const char* muxer = traits_of(format).muxer;
  AVFormatContext* context = nullptr;
  av::check(avformat_alloc_output_context2(&context, nullptr, muxer, nullptr),
            fmt::format("this FFmpeg cannot write {}", muxer));
  return context;
}

}  // namespace

void Muxer::CloseFormat::operator()(AVFormatContext* format) const {
  avio_closep(&format->pb);
  avformat_free_context(format);
}

Muxer::Muxer(const OutputOptions& options, const OutputFile& file)
    : kind_(options.format), bytes_(options.bytes), file_(file), format_(new_format(kind_)) {
  format_->flags |= AVFMT_FLAG_BITEXACT;  // No random identifiers.
  // Older FFmpeg holds FLAC in MP4 to be an experiment.
  format_->strict_std_compliance =
      options.sound_codec.empty() ? FF_COMPLIANCE_UNOFFICIAL : FF_COMPLIANCE_EXPERIMENTAL;
  // A sound codec's run-in comes before 0, and the pictures must not be moved to make room for it.
  if (kind_ == OutputFormat::kMkv || kind_ == OutputFormat::kWebm) format_->avoid_negative_ts = 0;
  format_->max_interleave_delta = std::int64_t{2} * AV_TIME_BASE;
}

void Muxer::open() {
  const std::string url =
      file_.is_standard_output() ? "pipe:1" : "file:" + pending_.emplace(file_).path_to_write();
  format_->url = av::allocated(av_strdup(url.c_str()));
  check(avio_open(&format_->pb, url.c_str(), AVIO_FLAG_WRITE));
  if (is_an_animation(kind_) && !is_seekable())
    throw Error("{}: an animated PNG or WebP must go to a file; a GIF can be piped",
                file_.failure());
}

bool Muxer::can_hold(AVCodecID codec) const {
  if (kind_ == OutputFormat::kWebm) return codec == AV_CODEC_ID_OPUS || codec == AV_CODEC_ID_VORBIS;
  if (kind_ == OutputFormat::kMov &&
      (codec == AV_CODEC_ID_FLAC || codec == AV_CODEC_ID_OPUS || codec == AV_CODEC_ID_TRUEHD))
    return false;
  return avformat_query_codec(format_->oformat, codec, FF_COMPLIANCE_EXPERIMENTAL) != 0;
}

void Muxer::write_header() {
  // A muxer ignores the options that it does not have. An animation's 0 is for ever.
  av::Dictionary dictionary(
      av::Options{{"movflags", is_seekable() ? "+faststart" : "+frag_keyframe+delay_moov"},
                  {"plays", "0"},
                  {"loop", "0"}});
  const int status = avformat_write_header(format_.get(), dictionary.address());
  if (const AVCodecParameters& video = *format_->streams[0]->codecpar;
      status < 0 && format_->pb->error == 0)
    throw Error("{}: {} cannot hold {} as {}{}", file_.failure(), format_->oformat->name,
                avcodec_get_name(video.codec_id),
                av_get_pix_fmt_name(static_cast<AVPixelFormat>(video.format)),
                is_for_editors(video.codec_id) ? "; use .mov" : "");
  check(status);
}

void Muxer::write(AVPacket& packet, const AVStream& stream, AVRational time_base) {
  av_packet_rescale_ts(&packet, time_base, stream.time_base);
  packet.stream_index = stream.index;
  const double time_s = static_cast<double>(packet.pts) * av_q2d(stream.time_base);
  if (kind_ == OutputFormat::kApng) {
    av_opt_set_q(
        format_->priv_data, "final_delay",
        av_d2q(static_cast<double>(packet.duration) * av_q2d(stream.time_base), UINT16_MAX), 0);
  }
  if (const int status = av_interleaved_write_frame(format_.get(), &packet); status < 0)
    check(status);
  if (stream.index == 0) check_size_so_far(bytes_, avio_tell(format_->pb), time_s);
}

void Muxer::finish() {
  check(av_write_trailer(format_.get()));
  const std::int64_t bytes = avio_size(format_->pb);
  check(avio_closep(&format_->pb));
  if (bytes >= 0) check_final_size(bytes_, bytes);
  if (pending_) pending_->finish();
}

}  // namespace flyback
