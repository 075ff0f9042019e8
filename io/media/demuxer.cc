#include "io/media/demuxer.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "io/files.h"
#include "io/media/image_header.h"

namespace flyback {
namespace {

constexpr int kBufferBytes = 1 << 15;
constexpr std::int64_t kMostQueuedBytes = 24 << 20;
constexpr std::size_t kMostQueuedPackets = 300;
constexpr int kMostErrorsInARow = 100;

// The extension is a hint to the prober. The rest of the name could be taken for a pattern or a
// protocol.
std::string harmless_name(const std::string& path) {
  const std::string extension = std::filesystem::path(path).extension();
  const bool plain =
      !extension.empty() && std::all_of(extension.begin() + 1, extension.end(),
                                        [](unsigned char c) { return std::isalnum(c) != 0; });
  return "input" + (plain ? extension : "");
}

void check_size(StatedSize size) {
  if (size.height > 0 && size.width > kMostInputPixels / size.height) {
    throw Error("its picture of {}x{} is over the limit of {} megapixels", size.width, size.height,
                kMostInputPixels / 1'000'000);
  }
}

// FFmpeg would draw any text or .bin file as a terminal's screen.
bool takes_anything(const AVInputFormat& format) {
  const std::string_view name = format.name;
  return name == "tty" || name == "bin" || name == "adf" || name == "idf";
}

}  // namespace

// A named pipe would otherwise keep open() waiting for its writer, where nothing can interrupt it.
Demuxer::Descriptor::Descriptor(const std::string& path)
    : number_(path == "-" ? dup(STDIN_FILENO)
                          : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  if (number_ < 0) throw Error("{}", cause_of(errno));
}

Demuxer::Descriptor::~Descriptor() { close(number_); }

void Demuxer::FreeIo::operator()(AVIOContext* io) const {
  av_freep(&io->buffer);
  avio_context_free(&io);
}

Demuxer::Demuxer(const std::string& path, const std::atomic<bool>* interrupted)
    : descriptor_(path), interrupted_(interrupted) {
  struct stat status {};
  fstat(descriptor_.number(), &status);
  if (S_ISDIR(status.st_mode)) throw Error("is a directory");
  seekable_ = S_ISREG(status.st_mode);
  if (seekable_) check_size(stated_image_size(descriptor_.number()).value_or(StatedSize{}));
  io_.reset(av::allocated(avio_alloc_context(
      static_cast<unsigned char*>(av::allocated(av_malloc(kBufferBytes))), kBufferBytes, 0, this,
      read_bytes, nullptr, seekable_ ? seek_bytes : nullptr)));

  av::Options options = {{"protocol_whitelist", "none"}, {"scan_all_pmts", "1"}};
  // Whatever is read to probe a live source is delay.
  if (!seekable_) options.emplace_back("analyzeduration", "300000");
  av::Dictionary dictionary(options);
  AVFormatContext* format = av::allocated(avformat_alloc_context());
  format->pb = io_.get();
  const int opened =
      avformat_open_input(&format, harmless_name(path).c_str(), nullptr, dictionary.address());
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

bool Demuxer::has_bytes_within(int wait_ms) const {
  pollfd waiting = {descriptor_.number(), POLLIN, 0};
  return seekable_ || poll(&waiting, 1, wait_ms) > 0;
}

int Demuxer::read_bytes(void* opaque, std::uint8_t* buffer, int size) {
  auto& self = *static_cast<Demuxer*>(opaque);
  while (self.seekable_ || !self.is_interrupted()) {
    if (!self.has_bytes_within(50)) continue;
    const ssize_t count = ::read(self.descriptor_.number(), buffer, static_cast<std::size_t>(size));
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
    if (count <= 0) return count == 0 ? AVERROR_EOF : AVERROR(errno);
    self.bytes_read_ += count;
    return static_cast<int>(count);
  }
  return AVERROR_EOF;
}

std::int64_t Demuxer::seek_bytes(void* opaque, std::int64_t offset, int whence) {
  const int descriptor = static_cast<Demuxer*>(opaque)->descriptor_.number();
  struct stat status {};
  if (whence == AVSEEK_SIZE)
    return fstat(descriptor, &status) == 0 ? status.st_size : AVERROR(errno);
  const off_t position = lseek(descriptor, offset, whence & ~AVSEEK_FORCE);
  return position < 0 ? AVERROR(errno) : position;
}

void Demuxer::keep(const AVStream& stream) {
  format_->streams[stream.index]->discard = AVDISCARD_DEFAULT;
  streams_.try_emplace(stream.index);
}

void Demuxer::drop(const AVStream& stream) {
  format_->streams[stream.index]->discard = AVDISCARD_ALL;
  for (const av::Packet& packet : streams_[stream.index].packets) queued_bytes_ -= packet->size;
  streams_.erase(stream.index);
}

av::Packet Demuxer::read(const AVStream& stream, Reach reach) {
  std::deque<av::Packet>& packets = streams_.at(stream.index).packets;
  while (packets.empty() && !ended_ && !(reach == Reach::kGivingWay && is_far_ahead())) read_one();
  if (packets.empty()) return nullptr;
  av::Packet packet = std::move(packets.front());
  packets.pop_front();
  queued_bytes_ -= packet->size;
  return packet;
}

bool Demuxer::is_far_ahead() const {
  // From a live source, looking further ahead than has arrived means waiting.
  const std::size_t most = has_bytes_within(0) ? kMostQueuedPackets : 2;
  return queued_bytes_ > kMostQueuedBytes ||
         std::any_of(streams_.begin(), streams_.end(),
                     [&](const auto& stream) { return stream.second.packets.size() >= most; });
}

// Two formats state no length, and their demuxers take half a packet for the end.
bool Demuxer::ended_in_mid_packet(std::int64_t bytes_before) const {
  const std::string_view name = format_->iformat->name;
  const std::int64_t bytes = avio_tell(io_.get());
  if (name == "mpegts") return bytes % 188 != 0 && bytes % 192 != 0 && bytes % 204 != 0;
  return name == "yuv4mpegpipe" && bytes > bytes_before;
}

void Demuxer::read_one() {
  av::Packet packet = av::make_packet();
  const std::int64_t bytes_before = avio_tell(io_.get());
  const int status = av_read_frame(format_.get(), packet.get());
  if (is_interrupted()) {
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
  const auto found = streams_.find(packet->stream_index);
  if (found == streams_.end()) {
    const auto index = static_cast<unsigned>(packet->stream_index);
    found_late_sound_ |= index >= streams_at_start_ &&
                         format_->streams[index]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
    return;
  }
  if ((packet->flags & AV_PKT_FLAG_CORRUPT) != 0) found_damage_ = true;
  bridge_jump(found->second, *packet);
  queued_bytes_ += packet->size;
  found->second.packets.push_back(std::move(packet));
}

// Broadcast streams, and files joined end to end, restart their clocks. All streams move together.
void Demuxer::bridge_jump(Queue& queue, AVPacket& packet) {
  if (!clock_can_jump() || packet.dts == AV_NOPTS_VALUE) return;
  const double tick_s = av_q2d(format_->streams[packet.stream_index]->time_base);
  const double gap_s =
      queue.next_dts_s ? static_cast<double>(packet.dts) * tick_s + jump_s_ - *queue.next_dts_s : 0;
  if (gap_s > 10 || gap_s < -0.3) jump_s_ -= gap_s;
  const std::int64_t shift = std::llround(jump_s_ / tick_s);
  packet.dts += shift;
  if (packet.pts != AV_NOPTS_VALUE) packet.pts += shift;
  queue.next_dts_s = static_cast<double>(packet.dts + packet.duration) * tick_s;
}

bool Demuxer::seek(const AVStream& stream, double time_s) {
  const std::int64_t target = std::llround(time_s / av_q2d(stream.time_base));
  if (!seekable_ ||
      avformat_seek_file(format_.get(), stream.index, INT64_MIN, target, target, 0) < 0)
    return false;
  for (auto& [index, queue] : streams_) queue = {};
  queued_bytes_ = 0;
  ended_ = false;
  return true;
}

int Demuxer::skip_to_key_frame(const AVStream& stream, double time_s, Reach reach) {
  const bool with_others = reach == Reach::kToTheEnd;
  std::deque<av::Packet>& packets = streams_.at(stream.index).packets;
  const std::int64_t due = std::llround(time_s / av_q2d(stream.time_base));
  int dropped = 0;
  for (std::size_t i = 0;; ++i) {
    while (i == packets.size() && !ended_ && has_bytes_within(0) &&
           (with_others || i == 0 || !is_far_ahead()))
      read_one();
    if (i == packets.size()) return dropped;
    const std::int64_t time = packets[i]->pts != AV_NOPTS_VALUE ? packets[i]->pts : packets[i]->dts;
    if (time > due) return dropped;
    if (packets[i]->pts == AV_NOPTS_VALUE || (packets[i]->flags & AV_PKT_FLAG_KEY) == 0) continue;
    for (; i > 0; --i, ++dropped) read(stream);
    if (with_others && dropped > 0) drop_others_before(stream, time);
  }
}

void Demuxer::drop_others_before(const AVStream& stream, std::int64_t time) {
  for (auto& [index, queue] : streams_) {
    const AVStream& other = *format_->streams[index];
    while (index != stream.index && !queue.packets.empty() &&
           queue.packets.front()->pts < av_rescale_q(time, stream.time_base, other.time_base))
      read(other);
  }
}

}  // namespace flyback
