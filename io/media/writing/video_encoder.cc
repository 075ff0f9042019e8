#include "io/media/writing/video_encoder.h"

#include <algorithm>

namespace flyback {

void run_encoder(AVCodecContext& encoder, const AVFrame* frame, AVPacket& packet,
                 const PacketSink& sink) {
  int status = avcodec_send_frame(&encoder, frame);
  while (status >= 0 && (status = avcodec_receive_packet(&encoder, &packet)) >= 0) {
    sink(packet);
    av_packet_unref(&packet);
  }
  if (status != AVERROR(EAGAIN) && status != AVERROR_EOF)
    throw Error("{} failed: {}", encoder.codec->name, av::error_text(status));
}

VideoEncoder::VideoEncoder(const OutputOptions& options, Headers headers)
    : context_(open_video_codec(options, headers)),
      packer_(*context_, options),
      constant_rate_(counts_frames(options.format, context_->codec_id)),
      keeps_length_(options.keeps_length_at_one_rate),
      is_for_browsers_(is_an_animation(options.format)) {
  if (options.format == OutputFormat::kPng && context_->codec_id == AV_CODEC_ID_PNG &&
      context_->pix_fmt == AV_PIX_FMT_RGB24 && options.encoding() == Encoding::kSrgb &&
      options.codec_options.empty())
    png_.emplace(options.threads);
}

void VideoEncoder::encode(AVFrame& drawn, double time_s, double duration_s,
                          const PacketSink& sink) {
  const double tick_s = av_q2d(context_->time_base);
  if (is_for_browsers_) {
    // They show a frame of 10 ms or less for 100 ms, so one that would come so soon is dropped.
    constexpr double kShortestFrameS = 0.012;
    if (time_s + duration_s < free_from_s_ + kShortestFrameS && next_pts_ > 0) return;
    const double from_s = std::max(time_s, free_from_s_);
    free_from_s_ = from_s + kShortestFrameS;
    return encode_once(drawn, from_s, std::max(time_s + duration_s, free_from_s_) - from_s, sink);
  }
  if (constant_rate_ && keeps_length_) {
    // Three fields and two, in turn, are never this far from their mean.
    constexpr double kSlackFrames = 0.75;
    if (!first_time_s_) first_time_s_ = time_s;
    const double due =
        (time_s + duration_s - *first_time_s_) / tick_s - static_cast<double>(next_pts_);
    const bool is_in_step =
        std::abs(due - 1) < kSlackFrames || !std::isfinite(due) || next_pts_ == 0;
    for (auto copies = is_in_step ? 1 : std::llround(due); copies > 0; --copies)
      encode_once(drawn, time_s, duration_s, sink);
    return;
  }
  encode_once(drawn, time_s, duration_s, sink);
}

void VideoEncoder::encode_once(AVFrame& drawn, double time_s, double duration_s,
                               const PacketSink& sink) {
  // Times that lie half-way between two ticks must all round the same way.
  const auto ticks_in = [this](double seconds) {
    return std::llround(seconds / av_q2d(context_->time_base) + 1e-3);
  };
  AVFrame& frame = png_ ? drawn : packer_.pack(drawn);
  frame.pts = constant_rate_ ? next_pts_ : std::max<std::int64_t>(ticks_in(time_s), next_pts_);
  frame.quality = context_->global_quality;
  next_pts_ = frame.pts + 1;
  durations_[frame.pts] =
      constant_rate_ ? 1 : std::max<std::int64_t>(ticks_in(time_s + duration_s) - frame.pts, 1);
  ++frames_sent_;
  send(&frame, sink);
}

void VideoEncoder::send(const AVFrame* frame, const PacketSink& sink) {
  const PacketSink timed = [&](AVPacket& packet) {
    if (const auto duration = durations_.extract(packet.pts)) packet.duration = duration.mapped();
    // Of a film of one or two frames, x265 gives decoding times that it never set.
    if (frames_sent_ <= 2 && context_->codec_id == AV_CODEC_ID_HEVC) packet.dts = packet.pts;
    sink(packet);
  };
  png_ ? png_->run(frame, timed) : run_encoder(*context_, frame, *packet_, timed);
}

}  // namespace flyback
