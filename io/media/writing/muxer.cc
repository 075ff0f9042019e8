#include "io/media/writing/muxer.h"

namespace flyback {
namespace {

AVFormatContext* new_format(OutputFormat format) {
  using enum OutputFormat;
  const char* muxer = format == kY4m    ? "yuv4mpegpipe"
                      : format == kMkv  ? "matroska"
                      : format == kWebm ? "webm"
                      : format == kMov  ? "mov"
                                        : "mp4";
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

Muxer::Muxer(OutputFormat format, const OutputFile& file)
    : kind_(format), file_(file), format_(new_format(format)) {
  format_->flags |= AVFMT_FLAG_BITEXACT;  // No random identifiers.
  format_->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
  // A sound codec's run-in comes before 0, and the pictures must not be moved to make room for it.
  if (format == OutputFormat::kMkv || format == OutputFormat::kWebm) format_->avoid_negative_ts = 0;
  format_->max_interleave_delta = std::int64_t{2} * AV_TIME_BASE;
}

void Muxer::open() {
  const std::string url =
      file_.is_standard_output() ? "pipe:1" : "file:" + pending_.emplace(file_).path_to_write();
  format_->url = av::allocated(av_strdup(url.c_str()));
  check(avio_open(&format_->pb, url.c_str(), AVIO_FLAG_WRITE));
}

void Muxer::write_header() {
  av::Dictionary dictionary(
      av::Options{{"movflags", is_seekable() ? "+faststart" : "+frag_keyframe+delay_moov"}});
  const int status = avformat_write_header(format_.get(), dictionary.address());
  if (const AVCodecParameters& video = *format_->streams[0]->codecpar;
      status < 0 && format_->pb->error == 0)
    throw Error("{}: {} cannot hold {} as {}", file_.failure(), format_->oformat->name,
                avcodec_get_name(video.codec_id),
                av_get_pix_fmt_name(static_cast<AVPixelFormat>(video.format)));
  check(status);
}

void Muxer::write(AVPacket& packet, const AVStream& stream, AVRational time_base) {
  av_packet_rescale_ts(&packet, time_base, stream.time_base);
  packet.stream_index = stream.index;
  if (const int status = av_interleaved_write_frame(format_.get(), &packet); status < 0)
    check(status);
}

void Muxer::finish() {
  check(av_write_trailer(format_.get()));
  check(avio_closep(&format_->pb));
  if (pending_) pending_->finish();
}

}  // namespace flyback
