#pragma once

#include <atomic>
#include <cmath>
#include <deque>
#include <map>
#include <set>

#include "io/media/av.h"
#include "io/media/images/image_header.h"
#include "io/media/reading/input_bytes.h"
#include "io/media/reading/packet_store.h"

namespace flyback {

// How far to look for a stream's next packet. Giving way stops once the other streams' queues have
// grown too long, as they do when sound has run out.
enum class Reach { kToTheEnd, kGivingWay };

// Reads packets from one file or from standard input, and from nothing else: FFmpeg gets an open
// descriptor and no protocols, so it cannot follow a playlist or a reference inside the file.
class Demuxer {
 public:
  // The path only hints at the format. Errors do not name the file; the caller does.
  // `film_rate` is for subtitles that count frames.
  Demuxer(std::unique_ptr<InputBytes> bytes, const std::string& path,
          std::optional<Ratio> film_rate = std::nullopt);
  explicit Demuxer(const std::string& path, const std::atomic<bool>* interrupted = nullptr)
      : Demuxer(std::make_unique<InputBytes>(path, interrupted), path) {}
  // A DVD's subtitles are two files: this index, and the .sub of the same name.
  struct VobSubIndex {
    std::string path;
  };
  explicit Demuxer(const VobSubIndex& index);
  ~Demuxer();
  Demuxer(const Demuxer&) = delete;
  Demuxer& operator=(const Demuxer&) = delete;

  [[nodiscard]] AVFormatContext& format() const { return *format_; }
  [[nodiscard]] bool is_seekable() const { return bytes_->is_seekable(); }
  [[nodiscard]] bool clock_can_jump() const {
    return (format_->iformat->flags & AVFMT_TS_DISCONT) != 0;
  }
  // Only a stream that is kept can be read. Of one that is watched, only the time is followed.
  void keep(const AVStream& stream);
  void watch(const AVStream& stream);
  // The file counts as ended once this stream is past this time.
  void end_after(const AVStream& stream, double time_s);
  // How far a stream that is kept or watched has come. Empty before its first packet.
  [[nodiscard]] std::optional<double> reached_s(const AVStream& stream) const {
    return tracks_.at(stream.index).next_dts_s;
  }

  // The stream's next packet, queueing the others that come first. Null at the end, or on giving
  // way.
  av::Packet read(const AVStream& stream, Reach reach = Reach::kToTheEnd);
  // The next packet of any stream that is kept. Null at the end.
  av::Packet read_any();
  // The times and flags of the one that read() would give. Null at the end.
  const AVPacket* peek(const AVStream& stream);
  [[nodiscard]] bool has_ended(const AVStream& stream) const {
    return ended_ && tracks_.at(stream.index).packets.empty();
  }
  // To a key frame at or before this time. Returns whether it could.
  bool seek(const AVStream& stream, double time_s);
  // Drops the packets before the last key frame that is due by this time, and returns how many.
  // To reach the end it drops the other streams' too.
  int skip_to_key_frame(const AVStream& stream, double time_s, Reach reach);

  [[nodiscard]] bool found_damage() const { return found_damage_; }
  void forget_damage() { found_damage_ = false; }
  // Those that the start of the file did not announce.
  [[nodiscard]] const std::set<int>& late_streams() const { return late_streams_; }

 private:
  struct Track {
    bool is_kept = false;
    std::deque<StoredPacket> packets;
    std::optional<double> next_dts_s;
    double last_wanted_s = HUGE_VAL;
  };
  struct FreeIo {
    void operator()(AVIOContext* io) const;
  };

  void open(const std::string& path, const AVInputFormat* forced, const av::Options& options);
  static int read_bytes(void* opaque, std::uint8_t* buffer, int size);
  static std::int64_t seek_bytes(void* opaque, std::int64_t offset, int whence);
  void read_one();
  void drop_others_before(const AVStream& stream, std::int64_t time);
  Track& follow(const AVStream& stream);
  void drop_first(Track& track);
  void bridge_jump(const Track& track, AVPacket& packet);
  [[nodiscard]] bool is_far_ahead() const;
  [[nodiscard]] bool ended_in_mid_packet(std::int64_t bytes_before) const;
  void check_stream_sizes() const;

  std::unique_ptr<InputBytes> bytes_;
  std::int64_t bytes_read_ = 0;
  std::uint8_t last_byte_ = 0;
  std::int64_t last_packet_end_ = 0;
  std::atomic<bool> found_damage_ = false;
  std::unique_ptr<AVIOContext, FreeIo> io_;
  std::unique_ptr<AVFormatContext, av::FreeByAddress<avformat_close_input>> format_;
  std::map<int, Track> tracks_;
  PacketStore store_;
  double jump_s_ = 0;
  int errors_in_a_row_ = 0;
  unsigned streams_at_start_ = 0;
  std::set<int> late_streams_;
  bool ended_ = false;
};

}  // namespace flyback
