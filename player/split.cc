// Cuts a render into segments of equal time, and prints the command for each.
#include <algorithm>

#include "io/files.h"
#include "player/commands.h"
#include "player/rig.h"
#include "player/segment_command.h"

namespace flyback {
namespace {

void check_splittable(const RenderOptions& options) {
  using enum OutputFormat;
  const OutputFormat format = options.output.format;
  if (options.output.path == "-" ||
      (format != kMp4 && format != kMkv && format != kMov && format != kWebm))
    throw UsageError("split needs an output that can be joined: an .mp4, .mkv, .mov or .webm file");
  if (options.input == "-" || options.monitor.script == "-" || options.monitor.monitor == "-")
    throw UsageError("split cannot use standard input, since every segment reads it again");
  if (!options.monitor.trace_bus.empty() || options.segment)
    throw UsageError("split takes neither --trace-bus nor --segment");
}

// By decoding: when the picture ends, or this many frames from --start do.
double measured_end_s(Input& input, double start_s, std::int64_t most_frames) {
  input.begin({.from_s = start_s});
  double end_s = start_s;
  for (std::int64_t frames = 0; const std::optional<MediaItem> item = input.next();) {
    const VideoFrame& frame = std::get<VideoFrame>(*item);
    frames = frame.time_s <= start_s + kSameTimeS ? 1 : frames + 1;
    if (frames > most_frames) return frame.time_s;
    end_s = frame.time_s + frame.duration_s;
  }
  return end_s;
}

// No segment knows how many frames the others have, so a count of the source's becomes a time.
void replace_frame_count(std::vector<std::string>& arguments, double duration_s) {
  for (const char* flag : {"--frames", "--duration"}) {
    for (auto found = arguments.begin();
         (found = std::find(arguments.begin(), arguments.end(), flag)) != arguments.end();)
      arguments.erase(found, found + 2);
  }
  arguments.insert(arguments.end(), {"--duration", fmt::format("{:.6f}", duration_s)});
}

}  // namespace

int run_split(const SplitOptions& split_options) {
  const RenderOptions& options = split_options.render;
  const std::string& output = options.output.path;
  check_splittable(options);
  check_may_write(output, options.input, options.output.overwrite);
  const Settings settings = chosen_settings(options.monitor);
  Input input(options.input, {options.monitor.threads, options.excerpt.audio_track});
  const InputInfo info = input.info();
  if (!info.is_seekable)
    throw Error("{}: can be read only once, so it cannot be split", shown_path(options.input));
  // Whatever would stop every segment stops this instead.
  Rig rig(options.monitor, settings, info);
  rig.frames().set_subtitles(subtitles_for(options.excerpt, input));

  SplitPlan plan = {
      options.arguments, {}, info.sound != nullptr && !options.no_audio, options.output.overwrite};
  const double start_s = options.excerpt.start_s;
  double length_s = options.excerpt.duration_s.value_or(INFINITY);
  const bool by_clock = options.fps || options.fps_is_refresh || info.is_still;
  if (options.frames && by_clock) {
    const double rate = options.fps ? options.fps->value() : rig.monitor().mode().field_hz();
    length_s = std::min(length_s, static_cast<double>(*options.frames) / rate);
  } else if (options.frames) {
    length_s = std::min(length_s, measured_end_s(input, start_s, *options.frames) - start_s);
    replace_frame_count(plan.arguments, length_s);
  }
  if (info.duration_s) length_s = std::min(length_s, *info.duration_s - start_s);
  if (std::isinf(length_s) && info.is_still)
    throw UsageError("a still needs --duration or --frames to be split");
  if (std::isinf(length_s)) length_s = measured_end_s(input, start_s, INT64_MAX) - start_s;
  if (length_s <= 0)
    throw Error("{}: has no picture from --start {} on", shown_path(options.input), start_s);

  const auto boundary = [&](int index) {
    return index == split_options.segments
               ? "end"
               : fmt::format("{:.3f}", length_s * index / split_options.segments);
  };
  for (int i = 0; i < split_options.segments; ++i)
    plan.segments.push_back(boundary(i) + "-" + boundary(i + 1));
  std::string commands;
  for (std::size_t i = 0; i < plan.segments.size(); ++i)
    commands += segment_command(plan, output, i) + '\n';
  plan.write(output);
  print(commands);
  return 0;
}

}  // namespace flyback
