#include "player/commands/bench_run.h"

#include <chrono>

#include "io/media/conversion/yardstick.h"

namespace flyback {
namespace {

constexpr int kFramesTimed = 8;

}  // namespace

double now_s() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

Footage noise_of(Size size) {
  Footage noise;
  for (int i = 0; i < kFramesTimed; ++i) noise.frames.push_back(noise_frame(size, i));
  noise.info.shape = noise.frames.front().shape;
  return noise;
}

Footage load_footage(const std::string& name, const MonitorChoice& choice,
                     const Settings& settings) {
  const std::optional<Mode>& mode = choice.framing.mode;
  if (name.empty()) {
    Footage noise = noise_of(mode ? mode->size() : Size{640, 480});
    noise.info.cutout = Survey(*noise.info.shape, choice.framing, settings).cutout();
    return noise;
  }
  Footage source;
  InputOptions reading = input_options(choice, settings);
  reading.threads = 1;
  Input input(name, reading);
  report_on(input, choice);
  source.info = input.info();
  source.info.first_frame_s = 0;
  input.begin({});
  const double started_s = now_s();
  int decoded = 0;
  for (std::optional<MediaItem> item; decoded < 100 && (item = input.next()); ++decoded) {
    VideoFrame& frame = std::get<VideoFrame>(*item);
    if (decoded == 0 || (decoded < kFramesTimed && frame.shape == source.frames.front().shape))
      source.frames.push_back(std::move(frame));
  }
  // The first was decoded when the file was opened.
  if (decoded > 1) source.decode_s = (now_s() - started_s) / (decoded - 1);
  return source;
}

MonitorChoice untraced(MonitorChoice choice, int threads) {
  choice.trace_bus.clear();
  choice.threads = threads;
  return choice;
}

std::string path_text(WhyFloats why) {
  return why ? fmt::format("floats, because {}", *why) : "16-bit fixed point";
}

}  // namespace flyback
