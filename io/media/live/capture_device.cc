#include "io/media/live/capture_device.h"

#include <dlfcn.h>

#include "io/media/images/image_header.h"

namespace flyback {
namespace {

// It brings dozens of libraries, which would slow every start, so it is loaded only when it is
// needed. It then stays, since libavformat keeps pointers into it. The two share a major version.
bool load_libavdevice(const std::string& file) {
  void* library = dlopen(file.c_str(), RTLD_NOW);
  void* register_all = library == nullptr ? nullptr : dlsym(library, "avdevice_register_all");
  if (register_all != nullptr) reinterpret_cast<void (*)()>(register_all)();
  return register_all != nullptr;
}

const AVInputFormat* device_format(const char* kind) {
  const std::string file = fmt::format("libavdevice.so.{}", LIBAVFORMAT_VERSION_MAJOR);
  static const bool kIsLoaded = load_libavdevice(file);
  if (!kIsLoaded) throw Error("live input needs FFmpeg's {}, which is not installed", file);
  const AVInputFormat* format = av_find_input_format(kind);
  if (format == nullptr) throw Error("this FFmpeg was built without its {} device", kind);
  return format;
}

}  // namespace

CaptureDevice::CaptureDevice(const char* kind, const std::string& address,
                             const av::Options& options) {
  const AVInputFormat* device = device_format(kind);
  av::Dictionary dictionary(options);
  AVFormatContext* format = av::allocated(avformat_alloc_context());
  format->flags |= AVFMT_FLAG_NONBLOCK;
  const int status = avformat_open_input(&format, address.c_str(), device, dictionary.address());
  format_.reset(format);
  av::check(status, "cannot be captured");

  const AVCodecParameters& parameters = *stream().codecpar;
  const AVCodec* codec = avcodec_find_decoder(parameters.codec_id);
  if (codec == nullptr)
    throw Error("FFmpeg has no decoder for {}", avcodec_get_name(parameters.codec_id));
  decoder_.reset(av::allocated(avcodec_alloc_context3(codec)));
  av::check(avcodec_parameters_to_context(decoder_.get(), &parameters), "cannot be decoded");
  decoder_->max_pixels = kMostInputPixels;
  av::check(avcodec_open2(decoder_.get(), codec, nullptr), "cannot be decoded");
}

av::Packet CaptureDevice::read() {
  av::Packet packet = av::make_packet();
  const int status = av_read_frame(format_.get(), packet.get());
  if (status == AVERROR(EAGAIN)) return nullptr;
  av::check(status, "has gone away");
  return packet;
}

av::Frame CaptureDevice::decode(const AVPacket& packet) {
  av::Frame frame = av::make_frame();
  // An empty packet would be taken for the end.
  if (packet.size == 0 || avcodec_send_packet(decoder_.get(), &packet) < 0 ||
      avcodec_receive_frame(decoder_.get(), frame.get()) < 0)
    return nullptr;
  return frame;
}

}  // namespace flyback
