#include "io/media/subtitles/subtitle_reader.h"

#include "io/media/reading/tracks.h"

namespace flyback {
namespace {

// Tuning choices: how long after its picture a line may lie in a file, and how long one may show.
constexpr double kInterleavingS = 3;
constexpr double kLongestLineS = 20;

}  // namespace

bool is_text_subtitle(AVCodecID codec) {
  const AVCodecDescriptor* descriptor = avcodec_descriptor_get(codec);
  return descriptor != nullptr && (descriptor->props & AV_CODEC_PROP_TEXT_SUB) != 0;
}

SubtitleReader::SubtitleReader(std::unique_ptr<Demuxer> demuxer) : demuxer_(std::move(demuxer)) {
  if (streams_of(format(), AVMEDIA_TYPE_VIDEO).empty() || is_cover(video_stream(format()))) return;
  clock_ = &video_stream(format());
  demuxer_->keep(*clock_);
}

void SubtitleReader::skip_toward(double time_s) {
  if (clock_ != nullptr && time_s > kLongestLineS) demuxer_->seek(*clock_, time_s - kLongestLineS);
}

double SubtitleReader::time_of(const AVPacket& packet) const {
  const std::int64_t stamp = packet.pts != AV_NOPTS_VALUE ? packet.pts : packet.dts;
  if (stamp == AV_NOPTS_VALUE) return clock_s_;
  return static_cast<double>(stamp) * av_q2d(format().streams[packet.stream_index]->time_base);
}

av::Packet SubtitleReader::next_by(double time_s) {
  for (;;) {
    const auto due = std::find_if(packets_.begin(), packets_.end(), [&](const av::Packet& packet) {
      return time_of(*packet) <= time_s;
    });
    if (due != packets_.end()) {
      av::Packet packet = std::move(*due);
      packets_.erase(due);
      return packet;
    }
    av::Packet packet = clock_s_ > time_s + kInterleavingS ? nullptr : demuxer_->read_any();
    if (!packet) return nullptr;
    const bool is_a_picture = clock_ != nullptr && packet->stream_index == clock_->index;
    if (is_a_picture || clock_ == nullptr) clock_s_ = time_of(*packet);
    if (!is_a_picture) packets_.push_back(std::move(packet));
  }
}

SubtitleDecoder::SubtitleDecoder(const AVStream& stream, const std::string& encoding) {
  const AVCodecID id = stream.codecpar->codec_id;
  const std::string failure =
      fmt::format("FFmpeg cannot decode {} subtitles", avcodec_get_name(id));
  const AVCodec* codec = avcodec_find_decoder(id);
  if (codec == nullptr) throw Error("{}", failure);
  context_.reset(av::allocated(avcodec_alloc_context3(codec)));
  av::check(avcodec_parameters_to_context(context_.get(), stream.codecpar), failure);
  context_->pkt_timebase = stream.time_base;
  context_->max_pixels = kMostInputPixels;
  av::Dictionary options(encoding.empty() || !is_text_subtitle(id)
                             ? av::Options{}
                             : av::Options{{"sub_charenc", encoding}});
  av::check(avcodec_open2(context_.get(), codec, options.address()), failure);
}

bool SubtitleDecoder::decode(AVPacket& packet, const std::function<void(const AVSubtitle&)>& take) {
  AVSubtitle subtitle{};
  const std::unique_ptr<AVSubtitle, av::FreeByValue<avsubtitle_free>> owner(&subtitle);
  int has_one = 0;
  if (avcodec_decode_subtitle2(context_.get(), &subtitle, &has_one, &packet) < 0) return false;
  if (has_one != 0) take(subtitle);
  return true;
}

}  // namespace flyback
