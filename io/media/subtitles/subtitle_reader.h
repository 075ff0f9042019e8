// A file's subtitle packets, read no further ahead than they are wanted. Errors do not name the
// file; the caller does.
#pragma once

#include <cmath>
#include <deque>
#include <functional>

#include "io/media/reading/demuxer.h"

namespace flyback {

class SubtitleReader {
 public:
  explicit SubtitleReader(std::unique_ptr<Demuxer> demuxer);

  [[nodiscard]] const AVFormatContext& format() const { return demuxer_->format(); }
  void keep(const AVStream& stream) { demuxer_->keep(stream); }
  // Before the first packet: to somewhat before this time, if the file is a film. Times are the
  // file's own.
  void skip_toward(double time_s);
  // The next packet that starts by this time, or null.
  av::Packet next_by(double time_s);
  [[nodiscard]] double time_of(const AVPacket& packet) const;

 private:
  std::unique_ptr<Demuxer> demuxer_;
  const AVStream* clock_ = nullptr;  // The next line may be minutes of film away.
  double clock_s_ = -HUGE_VAL;
  std::deque<av::Packet> packets_;
};

// Of one track.
class SubtitleDecoder {
 public:
  // `encoding` is that of its text, if that is not UTF-8.
  SubtitleDecoder(const AVStream& stream, const std::string& encoding);

  // Hands on what the packet holds, if anything. Returns whether it could be decoded.
  bool decode(AVPacket& packet, const std::function<void(const AVSubtitle&)>& take);
  [[nodiscard]] const AVCodecContext& context() const { return *context_; }

 private:
  av::CodecContext context_;
};

bool is_text_subtitle(AVCodecID codec);

}  // namespace flyback
