#include "io/media/reading/decoder.h"

namespace flyback {
namespace {

const AVCodec* decoder_for(const AVStream& stream) {
  // FFmpeg's own VP8 and VP9 decoders ignore the alpha that WebM carries beside the picture.
  const AVDictionaryEntry* alpha = av_dict_get(stream.metadata, "alpha_mode", nullptr, 0);
  const AVCodecID id = stream.codecpar->codec_id;
  if (alpha != nullptr && std::string_view(alpha->value) == "1" &&
      (id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9)) {
    if (const AVCodec* codec =
            avcodec_find_decoder_by_name(id == AV_CODEC_ID_VP9 ? "libvpx-vp9" : "libvpx"))
      return codec;
  }
  return avcodec_find_decoder(id);
}

}  // namespace

Decoder::Decoder(Demuxer& demuxer, const AVStream& stream, int threads)
    : demuxer_(demuxer), stream_(stream) {
  const std::string name = avcodec_get_name(stream.codecpar->codec_id);
  const AVCodec* codec = decoder_for(stream);
  if (codec == nullptr) throw Error("FFmpeg has no decoder for {}", name);
  context_.reset(av::allocated(avcodec_alloc_context3(codec)));
  av::check(avcodec_parameters_to_context(context_.get(), stream.codecpar),
            "cannot decode " + name);
  context_->pkt_timebase = stream.time_base;
  context_->max_pixels = kMostInputPixels;
  context_->thread_count = threads;
  av::note_complaints(*context_, found_damage_);
  av::check(avcodec_open2(context_.get(), codec, nullptr), "cannot decode " + name);
  demuxer.keep(stream);
}

av::Frame Decoder::next(Reach reach) {
  av::Frame frame = av::make_frame();
  for (int errors_while_draining = 0; !ended_;) {
    const int status = avcodec_receive_frame(context_.get(), frame.get());
    if (status >= 0) {
      if (frame->decode_error_flags != 0 || (frame->flags & AV_FRAME_FLAG_CORRUPT) != 0)
        found_damage_ = true;
      return frame;
    }
    if (status != AVERROR(EAGAIN) && status != AVERROR_EOF) found_damage_ = true;
    if (draining_ || status == AVERROR_EOF) {
      ended_ = status == AVERROR_EOF || ++errors_while_draining > 64;
      continue;
    }
    const av::Packet packet = demuxer_.read(stream_, reach);
    if (!packet && !demuxer_.has_ended(stream_)) break;
    draining_ = !packet;
    // An empty packet repeats the last frame, but a decoder would take it for the end.
    if (packet && packet->size == 0) continue;
    if (packet) bytes_decoded_ += packet->size;
    if (avcodec_send_packet(context_.get(), packet.get()) < 0) found_damage_ = true;
  }
  return nullptr;
}

void Decoder::restart() {
  avcodec_flush_buffers(context_.get());
  draining_ = ended_ = false;
}

}  // namespace flyback
