#include "io/media/reading/demuxer.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "io/files.h"

namespace flyback {
namespace {

constexpr int kBufferBytes = 1 << 15;
constexpr std::int64_t kMostQueuedBytes = 24 << 20;
constexpr std::size_t kMostQueuedPackets = 300;
constexpr int kMostErrorsInARow = 100;
// Tuning choices: a clock that moves by more than these has started again.
constexpr double kLongestGapS = 10;
constexpr double kLongestOverlapS = 0.3;

// The extension is a hint to the prober. The rest of the name could be taken for a pattern or a
// protocol.
std::string harmless_name(const std::string& path) {
  const std::string extension = std::filesystem::path(path).extension();
  const bool plain =
      !extension.empty() && std::all_of(extension.begin() + 1, extension.end(),
                                        [](unsigned char c) { return std::isalnum(c) != 0; });
  return "input" + (plain ? extension : "");
}

// FFmpeg would draw any text or .bin file as a terminal's screen.
bool takes_anything(const AVInputFormat& format) {
  const std::string_view name = format.name;
  return name == "tty" || name == "bin" || name == "adf" || name == "idf";
}

// Subtitles and data have gaps anyway.
bool is_continuous(const AVStream& stream) {
  return stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO ||
         stream.codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
}

}  // namespace

void Demuxer::FreeIo::operator()(AVIOContext* io) const {
  av_freep(&io->buffer);
  avio_context_free(&io);
}

Demuxer::Demuxer(std::unique_ptr<InputBytes> bytes, const std::string& path,
                 std::optional<Ratio> film_rate)
    : bytes_(std::move(bytes)) {
  if (is_seekable()) check_size(stated_image_size(bytes_->descriptor()).value_or(StatedSize{}));
  av::Options options = {{"protocol_whitelist", "none"}, {"scan_all_pmts", "1"}};
  // Whatever is read to probe a live source is delay.
  if (!is_seekable()) options.emplace_back("analyzeduration", "300000");
  if (film_rate)
    options.emplace_back("subfps",
                         fmt::format("{}/{}", film_rate->numerator, film_rate->denominator));
  open(path, nullptr, options);
}

Demuxer::Demuxer(const VobSubIndex& index)
    : bytes_(std::make_unique<InputBytes>(index.path, nullptr)) {
  std::filesystem::path packets = index.path;
  packets.replace_extension(packets.extension() == ".IDX" ? ".SUB" : ".sub");
  if (std::error_code ignored; !std::filesystem::is_regular_file(packets, ignored))
    throw Error("needs {} beside it", shown_path(packets.filename()));
  open(index.path, av_find_input_format("vobsub"),
       {{"protocol_whitelist", "file"}, {"sub_name", "file:" + packets.string()}});
}

void Demuxer::open(const std::string& path, const AVInputFormat* forced,
                   const av::Options& options) {
  io_.reset(av::allocated(avio_alloc_context(
      static_cast<unsigned char*>(av::allocated(av_malloc(kBufferBytes))), kBufferBytes, 0, this,
      read_bytes, nullptr, is_seekable() ? seek_bytes : nullptr)));
  av::Dictionary dictionary(options);
  AVFormatContext* format = av::allocated(avformat_alloc_context());
  format->pb = io_.get();
  const int opened =
      avformat_open_input(&format, harmless_name(path).c_str(), forced, dictionary.address());
  format_.reset(format);
  if (bytes_read_ == 0) throw Error("{}", io_->error < 0 ? av::error_text(io_->error) : "is empty");
  if (opened < 0 || takes_anything(*format_->iformat))
    throw Error("is not a video or an image that can be read, or is damaged");
  check_stream_sizes();
  av::note_complaints(*format_, found_damage_);

  std::deque<av::Dictionary> stream_options;
  std::vector<AVDictionary*> lent;
  for (unsigned i = 0; i < format_->nb_streams; ++i) {
    lent.push_back(
        *stream_options.emplace_back(av::Options{{"max_pixels", std::to_string(kMostInputPixels)}})
             .address());
  }
  // What it cannot find out, decoding will, or will report.
  avformat_find_stream_info(format_.get(), lent.empty() ? nullptr : lent.data());
  for (std::size_t i = 0; i < lent.size(); ++i) *stream_options[i].address() = lent[i];
  for (unsigned i = 0; i < format_->nb_streams; ++i) format_->streams[i]->discard = AVDISCARD_ALL;
  check_stream_sizes();
  streams_at_start_ = format_->nb_streams;
}

Demuxer::~Demuxer() = default;

void Demuxer::check_stream_sizes() const {
  for (unsigned i = 0; i < format_->nb_streams; ++i)
    check_size({format_->streams[i]->codecpar->width, format_->streams[i]->codecpar->height});
}

int Demuxer::read_bytes(void* opaque, std::uint8_t* buffer, int size) {
  auto& self = *static_cast<Demuxer*>(opaque);
  const auto count = static_cast<int>(
      self.bytes_->read({reinterpret_cast<char*>(buffer), static_cast<std::size_t>(size)}));
  if (count <= 0) return count == 0 ? AVERROR_EOF : AVERROR(-count);
  self.bytes_read_ += count;
  self.last_byte_ = buffer[count - 1];
  return count;
}

std::int64_t Demuxer::seek_bytes(void* opaque, std::int64_t offset, int whence) {
  const int descriptor = static_cast<Demuxer*>(opaque)->bytes_->descriptor();
  struct stat status {};
  if (whence == AVSEEK_SIZE)
    return fstat(descriptor, &status) == 0 ? status.st_size : AVERROR(errno);
  const off_t position = lseek(descriptor, offset, whence & ~AVSEEK_FORCE);
  return position < 0 ? AVERROR(errno) : position;
}

// To tell a gap from a jump takes all the tracks that share the stream's clock.
Demuxer::Track& Demuxer::follow(const AVStream& stream) {
  const auto programme = [this](const AVStream& of) {
    return av_find_program_from_stream(format_.get(), nullptr, of.index);
  };
  for (AVStream* each : std::span(format_->streams, streams_at_start_)) {
    if (each->index == stream.index ||
        (clock_can_jump() && is_continuous(*each) && programme(*each) == programme(stream))) {
      each->discard = AVDISCARD_DEFAULT;
      tracks_.try_emplace(each->index);
    }
  }
  return tracks_.at(stream.index);
}

void Demuxer::keep(const AVStream& stream) { follow(stream).is_kept = true; }

void Demuxer::watch(const AVStream& stream) {
  Track& track = follow(stream);
  track.is_kept = false;
  while (!track.packets.empty()) drop_first(track);
}

void Demuxer::end_after(const AVStream& stream, double time_s) {
  follow(stream).last_wanted_s = time_s;
}

void Demuxer::drop_first(Track& track) {
  store_.forget(track.packets.front());
  track.packets.pop_front();
}

av::Packet Demuxer::read(const AVStream& stream, Reach reach) {
  std::deque<StoredPacket>& packets = tracks_.at(stream.index).packets;
  while (packets.empty() && !ended_ && !(reach == Reach::kGivingWay && is_far_ahead())) read_one();
  if (packets.empty()) return nullptr;
  av::Packet packet = store_.take(std::move(packets.front()));
  packets.pop_front();
  return packet;
}

av::Packet Demuxer::read_any() {
  for (;; read_one()) {
    for (const auto& [index, track] : tracks_) {
      if (!track.packets.empty()) return read(*format_->streams[index]);
    }
    if (ended_) return nullptr;
  }
}

const AVPacket* Demuxer::peek(const AVStream& stream) {
  const std::deque<StoredPacket>& packets = tracks_.at(stream.index).packets;
  while (packets.empty() && !ended_) read_one();
  return packets.empty() ? nullptr : packets.front().packet.get();
}

bool Demuxer::is_far_ahead() const {
  // From a live source, looking further ahead than has arrived means waiting.
  const std::size_t most = bytes_->has_bytes_within(0) ? kMostQueuedPackets : 2;
  return store_.bytes() > kMostQueuedBytes ||
         std::any_of(tracks_.begin(), tracks_.end(),
                     [&](const auto& track) { return track.second.packets.size() >= most; });
}

// These formats state no length, and their demuxers take half a packet for the end.
bool Demuxer::ended_in_mid_packet(std::int64_t bytes_before) const {
  const std::string_view name = format_->iformat->name;
  const std::int64_t bytes = avio_tell(io_.get());
  if (name == "mpegts") return bytes % 188 != 0 && bytes % 192 != 0 && bytes % 204 != 0;
  if (name == "gif") return bytes > last_packet_end_ + 1 && last_byte_ != ';';  // Its trailer.
  return name == "yuv4mpegpipe" && bytes > bytes_before;
}

void Demuxer::read_one() {
  av::Packet packet = av::make_packet();
  const std::int64_t bytes_before = avio_tell(io_.get());
  const int status = av_read_frame(format_.get(), packet.get());
  if (bytes_->is_interrupted()) {
    ended_ = true;
    return;
  }
  if (status < 0) {
    if (status == AVERROR_EOF ? ended_in_mid_packet(bytes_before) : status != AVERROR(EAGAIN))
      found_damage_ = true;
    ended_ = status == AVERROR_EOF || ++errors_in_a_row_ > kMostErrorsInARow;
    return;
  }
  errors_in_a_row_ = 0;
  last_packet_end_ = packet->pos < 0 ? avio_tell(io_.get()) : packet->pos + packet->size;
  const AVStream& stream = *format_->streams[packet->stream_index];
  const auto found = tracks_.find(stream.index);
  if (found == tracks_.end()) {
    if (static_cast<unsigned>(stream.index) >= streams_at_start_)
      late_streams_.insert(stream.index);
    return;
  }
  Track& track = found->second;
  if (packet->dts != AV_NOPTS_VALUE && (packet->flags & AV_PKT_FLAG_DISCARD) == 0) {
    if (clock_can_jump()) bridge_jump(track, *packet);
    track.next_dts_s =
        static_cast<double>(packet->dts + packet->duration) * av_q2d(stream.time_base);
    ended_ = track.next_dts_s > track.last_wanted_s;
  }
  if (!track.is_kept) return;
  if ((packet->flags & AV_PKT_FLAG_CORRUPT) != 0) found_damage_ = true;
  track.packets.push_back(store_.put(std::move(packet)));
}

// Broadcast streams, and files joined end to end, restart their clocks. All streams move together.
// A track that comes back at a time that another has reached has only dropped out for a while.
void Demuxer::bridge_jump(const Track& track, AVPacket& packet) {
  const AVStream& stream = *format_->streams[packet.stream_index];
  const double tick_s = av_q2d(stream.time_base);
  if (track.next_dts_s && is_continuous(stream)) {
    const double time_s = static_cast<double>(packet.dts) * tick_s + jump_s_;
    double furthest_s = *track.next_dts_s;
    for (const auto& [index, other] : tracks_) {
      if (is_continuous(*format_->streams[index]))
        furthest_s = std::max(furthest_s, other.next_dts_s.value_or(furthest_s));
    }
    if (time_s > furthest_s + kLongestGapS || time_s < *track.next_dts_s - kLongestOverlapS)
      jump_s_ -= time_s - *track.next_dts_s;
  }
  const std::int64_t shift = std::llround(jump_s_ / tick_s);
  packet.dts += shift;
  if (packet.pts != AV_NOPTS_VALUE) packet.pts += shift;
}

bool Demuxer::seek(const AVStream& stream, double time_s) {
  const std::int64_t target = std::llround(time_s / av_q2d(stream.time_base));
  if (!is_seekable() ||
      avformat_seek_file(format_.get(), stream.index, INT64_MIN, target, target, 0) < 0)
    return false;
  for (auto& [index, track] : tracks_) {
    while (!track.packets.empty()) drop_first(track);
    track.next_dts_s.reset();
  }
  ended_ = false;
  return true;
}

int Demuxer::skip_to_key_frame(const AVStream& stream, double time_s, Reach reach) {
  const bool with_others = reach == Reach::kToTheEnd;
  Track& track = tracks_.at(stream.index);
  const std::int64_t due = std::llround(time_s / av_q2d(stream.time_base));
  int dropped = 0;
  for (std::size_t i = 0;; ++i) {
    while (i == track.packets.size() && !ended_ && bytes_->has_bytes_within(0) &&
           (with_others || i == 0 || !is_far_ahead()))
      read_one();
    if (i == track.packets.size()) return dropped;
    const AVPacket& packet = *track.packets[i].packet;
    const std::int64_t time = packet.pts != AV_NOPTS_VALUE ? packet.pts : packet.dts;
    if (time > due) return dropped;
    if (packet.pts == AV_NOPTS_VALUE || (packet.flags & AV_PKT_FLAG_KEY) == 0) continue;
    for (; i > 0; --i, ++dropped) drop_first(track);
    if (with_others && dropped > 0) drop_others_before(stream, time);
  }
}

void Demuxer::drop_others_before(const AVStream& stream, std::int64_t time) {
  for (auto& [index, track] : tracks_) {
    const std::int64_t own =
        av_rescale_q(time, stream.time_base, format_->streams[index]->time_base);
    while (index != stream.index && !track.packets.empty() &&
           track.packets.front().packet->pts < own)
      drop_first(track);
  }
}

}  // namespace flyback
