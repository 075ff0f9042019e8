// Cuts a render into segments of equal time, and prints the command for each.
#include <algorithm>

#include "io/files.h"
#include "pipeline/base/text.h"
#include "player/commands/commands.h"
#include "player/commands/segment_command.h"
#include "player/options/render_options.h"
#include "player/rendering/media_presenter.h"

namespace flyback {
namespace {

void check_splittable(const RenderOptions& options) {
  if (options.output.path == "-" || !is_a_film(options.output.format))
    throw UsageError("split needs an output that can be joined: an .mp4, .mkv, .mov or .webm file");
  if (options.input == "-" || options.monitor.script == "-" || options.monitor.monitor == "-")
    throw UsageError("split cannot use standard input, since every segment reads it again");
  if (!options.monitor.trace_bus.empty() || options.segment)
    throw UsageError("split takes neither --trace-bus nor --segment");
  if (options.most_bytes)
    throw UsageError(
        "split cannot take --max-size, since no segment knows the others' sizes; use --bitrate");
}

// No segment knows how many frames the others have, so a count of the source's becomes a time.
void replace_frame_count(std::vector<Argument>& arguments, double duration_s) {
  std::erase_if(arguments, [](const Argument& argument) {
    return argument.name == "--frames" || argument.name == "--duration";
  });
  arguments.push_back({"--duration", fmt::format("{:.6f}", duration_s)});
}

// Also makes `arguments` say that length in a way that each segment can follow.
double length_of(const RenderOptions& options, Input& input, double refresh_hz,
                 std::vector<Argument>& arguments) {
  const InputInfo info = input.info();
  const double start_s = options.excerpt.start_s;
  double length_s = options.excerpt.duration_s.value_or(INFINITY);
  const bool by_clock = options.fps || options.fps_is_refresh || info.is_still;
  if (options.frames && by_clock) {
    const double rate = options.fps ? options.fps->value() : refresh_hz;
    length_s = std::min(length_s, static_cast<double>(*options.frames) / rate);
  } else if (options.frames) {
    length_s = std::min(length_s, measured_end_s(input, start_s, *options.frames) - start_s);
    replace_frame_count(arguments, length_s);
  }
  if (info.duration_s) length_s = std::min(length_s, *info.duration_s - start_s);
  if (std::isinf(length_s) && info.is_still)
    throw UsageError("a still needs --duration or --frames to be split");
  if (std::isinf(length_s)) length_s = measured_end_s(input, start_s, INT64_MAX) - start_s;
  if (length_s <= 0)
    throw Error("{}: has no picture from --start {} on", shown_path(options.input), start_s);
  return length_s;
}

std::vector<std::string> equal_segments(double length_s, int count) {
  const auto boundary = [&](int index) {
    return index == count ? "end" : fmt::format("{:.3f}", length_s * index / count);
  };
  std::vector<std::string> segments;
  segments.reserve(count);
  for (int i = 0; i < count; ++i) segments.push_back(boundary(i) + "-" + boundary(i + 1));
  return segments;
}

}  // namespace

int split_command(Flags& flags) {
  int count = 1;
  flags
      .value("--segments", "N", "How many",
             [&](const std::string& value) {
               count = static_cast<int>(count_within(value, 1, 10'000, "--segments"));
             })
      .is_required = true;
  const RenderOptions options = parse_render_options(flags);
  const std::string& output = options.output.path;
  check_splittable(options);

  // Whatever would stop every segment, or the join, stops this instead.
  FileLedger files;
  note_reads(options, files);
  files.prints();
  files.claim(output, options.output.claim());
  const Settings settings = chosen_settings(options.monitor);
  Input input(options.input, input_options(options, settings));
  if (!input.info().is_seekable)
    throw Error("{}: can be read only once, so it cannot be split", shown_path(options.input));
  MediaPresenter media(options.monitor, settings, input.info(), files);
  media.frames().set_subtitles(subtitles_for(options.excerpt, input), warn);

  const bool has_sound = input.info().has_sound() && !options.no_audio;
  OutputOptions whole = options.output;
  whole.size = media.presenter().framing().output_size();
  if (has_sound) whole.sounds = input.info().sounds;
  Output::check_possible(whole);
  std::vector<Argument> arguments = options.arguments;
  const double length_s = length_of(options, input, media.monitor().mode().field_hz(), arguments);
  const SplitPlan plan = {words_for(arguments), equal_segments(length_s, count), has_sound,
                          options.output.overwrite};
  const Claim part = {.role = role::kPart, .makes_folder = true};
  std::string commands;
  for (std::size_t i = 0; i < plan.segments.size(); ++i) {
    files.claim(plan.segment_path(output, i), part);
    files.claim(SegmentReceipt::path_for(plan.segment_path(output, i)), part);
    commands += segment_command(plan, output, i) + '\n';
  }
  plan.write(files.claim(SplitPlan::path_for(output), part));
  print(commands);
  return 0;
}

}  // namespace flyback
