// The container, as the writers of its tracks share it.
#pragma once

#include "io/media/av.h"
#include "io/media/writing/output.h"

namespace flyback {

class Muxer {
 public:
  Muxer(const OutputOptions& options, const OutputFile& file);

  [[nodiscard]] OutputFormat kind() const { return kind_; }
  [[nodiscard]] AVFormatContext& format() const { return *format_; }
  [[nodiscard]] bool needs_global_header() const {
    return (format_->oformat->flags & AVFMT_GLOBALHEADER) != 0;
  }
  [[nodiscard]] bool is_seekable() const {
    return (format_->pb->seekable & AVIO_SEEKABLE_NORMAL) != 0;
  }
  // Of sound.
  [[nodiscard]] bool can_hold(AVCodecID codec) const;
  // Throws "cannot write" for a negative status.
  void check(int status) const { av::check(status, file_.failure()); }

  // In this order. The first stream is the picture.
  AVStream& add_stream() { return *av::allocated(avformat_new_stream(format_.get(), nullptr)); }
  void open();
  void write_header();
  void write(AVPacket& packet, const AVStream& stream, AVRational time_base);
  void finish();

 private:
  struct CloseFormat {
    void operator()(AVFormatContext* format) const;
  };

  OutputFormat kind_;
  ByteRange bytes_;
  OutputFile file_;
  std::optional<PendingFile> pending_;  // Outlives the muxer, which holds it open.
  std::unique_ptr<AVFormatContext, CloseFormat> format_;
};

}  // namespace flyback
