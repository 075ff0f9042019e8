#include "io/media/writing/subtitle_copier.h"

#include <algorithm>
#include <utility>

#include "io/media/reading/tracks.h"
#include "io/media/writing/left_out.h"

namespace flyback {
namespace {

constexpr AVRational kMilliseconds = {1, 1000};

// Each is an event of ASS, as FFmpeg's decoders give all text.
av::Packet encoded(AVCodecContext& encoder, std::vector<std::string> lines) {
  constexpr std::size_t kRoomForMarkup = 4096;
  std::vector<AVSubtitleRect> rects(lines.size());
  std::vector<AVSubtitleRect*> pointers;
  std::size_t room = kRoomForMarkup;
  for (AVSubtitleRect& rect : rects) {
    std::string& line = lines[pointers.size()];
    if (&rect != &rects.back() && encoder.codec_id == AV_CODEC_ID_MOV_TEXT) line += "{\\r}\\N";
    rect.type = SUBTITLE_ASS;
    rect.ass = line.data();
    room += 8 * line.size();
    pointers.push_back(&rect);
  }
  AVSubtitle cue{};
  cue.format = 1;  // Text.
  cue.num_rects = static_cast<unsigned>(rects.size());
  cue.rects = pointers.data();
  av::Packet packet = av::make_packet();
  av::check(av_new_packet(packet.get(), static_cast<int>(room)), "cannot hold a subtitle");
  const int bytes = avcodec_encode_subtitle(&encoder, packet->data, packet->size, &cue);
  if (bytes < 0) return nullptr;
  av_shrink_packet(packet.get(), bytes);
  return packet;
}

}  // namespace

SubtitleCopier::SubtitleCopier(Muxer& muxer, const Extras& extras, Warn warn)
    : muxer_(muxer), extras_(extras), warn_(std::move(warn)) {
  for (int number = 0;
       const AVStream* source : streams_of(*extras.container, AVMEDIA_TYPE_SUBTITLE)) {
    const AVCodecID codec = subtitle_codec_for(muxer.kind(), source->codecpar->codec_id);
    if (number++ == extras.drawn_subtitle_track || codec == AV_CODEC_ID_NONE || extras.path.empty())
      continue;
    if (!reader_) reader_.emplace(std::make_unique<Demuxer>(extras.path));
    reader_->keep(*source);
    add_track(*source, codec);
  }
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

void SubtitleCopier::note_loss() {
  if (std::exchange(has_lost_one_, true)) return;
  warn_(fmt::format("{}: has subtitles that are damaged or not UTF-8, which were left out",
                    shown_path(extras_.path)));
}

void SubtitleCopier::write(Track& track, AVPacket& packet, std::int64_t from_ms,
                           std::int64_t until_ms) {
  packet.pts = packet.dts = track.written_until_ms = std::max(from_ms, track.written_until_ms);
  packet.duration = std::max<std::int64_t>(until_ms - packet.pts, 0);
  packet.flags = AV_PKT_FLAG_KEY;
  muxer_.write(packet, *track.stream, kMilliseconds);
}

void SubtitleCopier::write_text(Track& track, std::vector<std::string> lines, std::int64_t from_ms,
                                std::int64_t until_ms) {
  if (lines.empty()) return;
  const av::Packet packet = encoded(*track.encoder, std::move(lines));
  if (!packet) return note_loss();
  if (packet->size > 0) write(track, *packet, from_ms, until_ms);
}

void SubtitleCopier::write_showing_until(Track& track, std::int64_t time_ms) {
  while (!track.showing.empty()) {
    const std::int64_t from_ms = track.written_until_ms;
    std::int64_t until_ms = time_ms;
    std::vector<std::string> lines;
    for (const Line& line : track.showing) {
      until_ms = std::min(until_ms, line.until_ms);
      lines.push_back(line.text);
    }
    if (until_ms > from_ms) write_text(track, lines, from_ms, until_ms);
    track.written_until_ms = std::max(from_ms, until_ms);
    std::erase_if(track.showing, [&](const Line& line) { return line.until_ms <= until_ms; });
    if (until_ms == time_ms) return;
  }
}

void SubtitleCopier::convert(Track& track, AVPacket& packet, std::int64_t from_ms,
                             std::int64_t until_ms) {
  std::vector<std::string> lines;
  const bool is_decoded = track.decoder->decode(packet, [&](const AVSubtitle& cue) {
    for (const AVSubtitleRect* rect : std::span(cue.rects, cue.num_rects)) {
      if (rect->ass != nullptr) lines.emplace_back(rect->ass);
    }
  });
  if (!is_decoded) note_loss();
  if (track.encoder->codec_id != AV_CODEC_ID_MOV_TEXT)
    return write_text(track, std::move(lines), from_ms, until_ms);
  write_showing_until(track, from_ms);
  track.written_until_ms = std::max(track.written_until_ms, from_ms);
  for (std::string& line : lines) track.showing.push_back({std::move(line), until_ms});
}

void SubtitleCopier::copy_until(double time_s) {
  if (!reader_) return;
  const auto in_ms = [this](double at_s) -> std::int64_t {
    return std::llround(1e3 * std::clamp(at_s, 0.0, extras_.length_s));
  };
  while (av::Packet packet =
             reader_->next_by(extras_.from_s + std::min(time_s, extras_.length_s))) {
    Track& track = tracks_.at(packet->stream_index);
    const double tick_s = av_q2d(reader_->format().streams[packet->stream_index]->time_base);
    const double from_s = reader_->time_of(*packet) - extras_.from_s;
    const std::int64_t until_ms = in_ms(from_s + static_cast<double>(packet->duration) * tick_s);
    // A picture has no length of its own: the next one clears it.
    const bool shows = packet->duration > 0 ? until_ms > in_ms(from_s)
                                            : from_s > -1e-3 && from_s < extras_.length_s;
    if (!shows) continue;
    track.encoder ? convert(track, *packet, in_ms(from_s), until_ms)
                  : write(track, *packet, in_ms(from_s), until_ms);
  }
  // Lines that are over go out now, so that they lie beside their pictures in the file.
  for (auto& [index, track] : tracks_) {
    std::int64_t over_ms = -1;
    for (const Line& line : track.showing) {
      if (line.until_ms <= in_ms(time_s)) over_ms = std::max(over_ms, line.until_ms);
    }
    if (over_ms >= 0) write_showing_until(track, over_ms);
  }
}

void SubtitleCopier::finish() {
  for (auto& [index, track] : tracks_) write_showing_until(track, INT64_MAX);
}

}  // namespace flyback
