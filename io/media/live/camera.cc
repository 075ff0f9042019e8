// A webcam or a capture card, through Video4Linux, in the size and format that the device is set
// to.
#include <unistd.h>

#include <filesystem>
#include <utility>

#ifdef __linux__
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#endif

#include "io/files.h"
#include "io/media/live/capture_device.h"
#include "io/media/live/grabbers.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

constexpr int kMostCameras = 64;
// A driver that has not been read for this long has run out of buffers, and holds only old frames.
constexpr std::chrono::milliseconds kStaleAfter(250);

std::string first_camera() {
  std::error_code ignored;
  for (int number = 0; number < kMostCameras; ++number) {
    std::string path = fmt::format("/dev/video{}", number);
    if (std::filesystem::exists(path, ignored)) return path;
  }
  throw Error("no camera was found: there is no /dev/video0, nor any other number");
}

std::string usable_device(const std::string& path) {
  if (access(path.c_str(), R_OK | W_OK) != 0) {
    const int cause = errno;
    throw Error("cannot open the camera {}: {}{}", shown_path(path), cause_of(cause),
                cause == EACCES ? "; it usually takes being in the group `video`" : "");
  }
  if (std::error_code ignored; !std::filesystem::is_character_file(path, ignored))
    throw Error("{} is not a camera or a capture card", shown_path(path));
  return path;
}

// As FFmpeg names it. Empty if it cannot be told.
std::string_view format_set_on([[maybe_unused]] const std::string& path) {
#ifdef __linux__
  constexpr std::string_view kNames =
      "MJPG:mjpeg JPEG:mjpeg H264:h264 YUYV:yuyv422 UYVY:uyvy422 YU12:yuv420p YV12:yuv420p "
      "422P:yuv422p NV12:nv12 RGB3:rgb24 BGR3:bgr24 BGR4:bgr0 XR24:bgr0 RGBP:rgb565le GREY:gray";
  const File device(std::fopen(path.c_str(), "r+e"));
  v4l2_format format{};
  format.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
  if (!device || ioctl(fileno(device.get()), VIDIOC_G_FMT, &format) != 0) return {};
  for (const std::string_view name : words_of(kNames)) {
    if (v4l2_fourcc(name[0], name[1], name[2], name[3]) == format.fmt.pix.pixelformat)
      return name.substr(name.find(':') + 1);
  }
#endif
  return {};
}

// Left to itself, FFmpeg would switch the camera to the first format in its own table.
av::Options camera_options(const std::string& path, std::optional<Ratio> rate) {
  av::Options options;
  if (const std::string_view format = format_set_on(path); !format.empty())
    options.emplace_back("input_format", format);
  if (rate)
    options.emplace_back("framerate", fmt::format("{}/{}", rate->numerator, rate->denominator));
  return options;
}

class CameraGrabber final : public Grabber {
 public:
  CameraGrabber(const std::string& path, std::optional<Ratio> rate)
      : device_("video4linux2", path, camera_options(path, rate)) {}

  av::Frame grab() override {
    const auto now = std::chrono::steady_clock::now();
    const bool is_stale = now - std::exchange(read_at_, now) > kStaleAfter;
    av::Packet newest;
    while (av::Packet packet = device_.read()) {
      if (newest && frames_depend_on_others()) device_.decode(*newest);
      newest = std::move(packet);
    }
    av::Frame frame = newest ? device_.decode(*newest) : nullptr;
    // A caller that is always this slow gets the frame that follows.
    return is_stale ? nullptr : std::move(frame);
  }

  [[nodiscard]] std::optional<Ratio> own_rate() const override {
    const AVRational stated = device_.stream().avg_frame_rate;
    return stated.num > 0 && stated.den > 0 ? av::from_av(stated) : Ratio{30, 1};
  }

 private:
  [[nodiscard]] bool frames_depend_on_others() const {
    const AVCodecDescriptor* codec = avcodec_descriptor_get(device_.stream().codecpar->codec_id);
    return (codec->props & AV_CODEC_PROP_INTRA_ONLY) == 0;
  }

  CaptureDevice device_;
  std::chrono::steady_clock::time_point read_at_ = std::chrono::steady_clock::now();
};

}  // namespace

std::unique_ptr<Grabber> open_camera(const std::string& path, std::optional<Ratio> rate) {
  const std::string device = usable_device(path.empty() ? first_camera() : path);
  try {
    return std::make_unique<CameraGrabber>(device, rate);
  } catch (const Error& error) {
    throw Error("{}; is {} a camera or a capture card, and not in use?", error.what(),
                shown_path(device));
  }
}

}  // namespace flyback
