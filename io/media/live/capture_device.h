#pragma once

#include "io/media/av.h"

namespace flyback {

// One of libavdevice's inputs, and the decoder for what it gives. Errors give the cause alone.
class CaptureDevice {
 public:
  CaptureDevice(const char* kind, const std::string& address, const av::Options& options);

  // Null if the device has nothing yet.
  av::Packet read();
  // Null if the packet is damaged, or gives no picture by itself.
  av::Frame decode(const AVPacket& packet);

  [[nodiscard]] const AVStream& stream() const { return *format_->streams[0]; }

 private:
  std::unique_ptr<AVFormatContext, av::FreeByAddress<avformat_close_input>> format_;
  av::CodecContext decoder_;
};

}  // namespace flyback
