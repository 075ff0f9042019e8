#include "io/media/writing/subtitle_copier.h"

#include <algorithm>
#include <utility>

#include "io/media/tracks.h"

namespace flyback {
namespace {

constexpr AVRational kMilliseconds = {1, 1000};

// What a track becomes in this container. None if it cannot go there.
AVCodecID subtitle_codec_for(OutputFormat format, AVCodecID own) {
  constexpr std::array kInMatroska = {AV_CODEC_ID_SUBRIP,       AV_CODEC_ID_ASS,
                                      AV_CODEC_ID_WEBVTT,       AV_CODEC_ID_HDMV_PGS_SUBTITLE,
                                      AV_CODEC_ID_DVD_SUBTITLE, AV_CODEC_ID_DVB_SUBTITLE};
  if (format == OutputFormat::kMkv &&
      std::find(kInMatroska.begin(), kInMatroska.end(), own) != kInMatroska.end())
    return own;
  if (!is_text_subtitle(own) || avcodec_find_decoder(own) == nullptr) return AV_CODEC_ID_NONE;
  return format == OutputFormat::kMkv    ? AV_CODEC_ID_SUBRIP
         : format == OutputFormat::kWebm ? AV_CODEC_ID_WEBVTT
                                         : AV_CODEC_ID_MOV_TEXT;
}

}  // namespace

SubtitleCopier::SubtitleCopier(Muxer& muxer, const Extras& extras, LeftOut& left_out, Warn warn)
    : muxer_(muxer), extras_(extras), warn_(std::move(warn)) {
  for (int number = 0;
       const AVStream* source : streams_of(*extras.container, AVMEDIA_TYPE_SUBTITLE)) {
    if (number++ == extras.drawn_subtitle_track) continue;
    const AVCodecID codec = subtitle_codec_for(muxer.kind(), source->codecpar->codec_id);
    if (codec == AV_CODEC_ID_NONE || extras.path.empty()) {
      left_out.push_back(track_name(*extras.container, *source) +
                         (extras.path.empty() ? ", which can be read only from a file"
                                              : ", which --sub draws in"));
      continue;
    }
    if (!reader_) reader_.emplace(std::make_unique<Demuxer>(extras.path));
    reader_->keep(*source);
    add_track(*source, codec);
  }
  extras_.container = nullptr;  // It does not last.
}

void SubtitleCopier::add_track(const AVStream& source, AVCodecID codec) {
  Track& track = tracks_[source.index];
  AVStream& stream = *(track.stream = &muxer_.add_stream());
  stream.time_base = kMilliseconds;
  label_like(source, stream, muxer_.kind());
  // MP4's own text has empty packets for its gaps, which its muxer makes again.
  if (codec == source.codecpar->codec_id && codec != AV_CODEC_ID_MOV_TEXT) {
    muxer_.check(avcodec_parameters_copy(stream.codecpar, source.codecpar));
    stream.codecpar->codec_tag = 0;
    return;
  }
  const AVCodecContext& decoder = track.decoder.emplace(source, "").context();
  const AVCodec* encoder = avcodec_find_encoder(codec);
  const std::string failure =
      fmt::format("this FFmpeg cannot write {} subtitles", avcodec_get_name(codec));
  if (encoder == nullptr) throw Error("{}", failure);
  track.encoder.reset(av::allocated(avcodec_alloc_context3(encoder)));
  track.encoder->time_base = kMilliseconds;
  track.encoder->subtitle_header =
      static_cast<std::uint8_t*>(av::allocated(av_mallocz(decoder.subtitle_header_size + 1)));
  track.encoder->subtitle_header_size = decoder.subtitle_header_size;
  std::copy_n(decoder.subtitle_header, decoder.subtitle_header_size,
              track.encoder->subtitle_header);
  av::check(avcodec_open2(track.encoder.get(), encoder, nullptr), failure);
  muxer_.check(avcodec_parameters_from_context(stream.codecpar, track.encoder.get()));
}

av::Packet SubtitleCopier::converted(Track& track, AVPacket& packet) {
  av::Packet text;
  bool is_encoded = true;
  const bool is_decoded = track.decoder->decode(packet, [&](const AVSubtitle& cue) {
    if (cue.num_rects == 0) return;
    text = av::make_packet();
    constexpr int kRoomForMarkup = 4096;
    muxer_.check(av_new_packet(text.get(), 8 * packet.size + kRoomForMarkup));
    const int bytes = avcodec_encode_subtitle(track.encoder.get(), text->data, text->size, &cue);
    is_encoded = bytes >= 0;
    bytes > 0 ? av_shrink_packet(text.get(), bytes) : text.reset();
  });
  if (!(is_decoded && is_encoded) && !std::exchange(has_lost_one_, true))
    warn_(fmt::format("{}: has subtitles that are damaged or not UTF-8, which were left out",
                      shown_path(extras_.path)));
  return text;
}

void SubtitleCopier::copy_until(double time_s) {
  if (!reader_) return;
  while (av::Packet packet =
             reader_->next_by(extras_.from_s + std::min(time_s, extras_.length_s))) {
    Track& track = tracks_.at(packet->stream_index);
    const double tick_s = av_q2d(reader_->format().streams[packet->stream_index]->time_base);
    const double from_s = reader_->time_of(*packet) - extras_.from_s;
    const auto in_ms = [this](double at_s) {
      return std::llround(1e3 * std::clamp(at_s, 0.0, extras_.length_s));
    };
    const std::int64_t until_ms = in_ms(from_s + static_cast<double>(packet->duration) * tick_s);
    // A picture has no length of its own: the next one clears it.
    const bool shows = packet->duration > 0 ? until_ms > in_ms(from_s)
                                            : from_s > -1e-3 && from_s < extras_.length_s;
    if (shows && track.encoder) packet = converted(track, *packet);
    if (!shows || !packet) continue;
    const bool needs_own_tick = track.stream->codecpar->codec_id == AV_CODEC_ID_MOV_TEXT;
    packet->pts = packet->dts = track.last_ms =
        std::max<std::int64_t>(in_ms(from_s), track.last_ms + (needs_own_tick ? 1 : 0));
    packet->duration = std::max<std::int64_t>(until_ms - packet->pts, 0);
    packet->flags = AV_PKT_FLAG_KEY;
    muxer_.write(*packet, *track.stream, kMilliseconds);
  }
}

}  // namespace flyback
