#include "player/options/render_options.h"

#include "io/monitor_file.h"
#include "pipeline/base/text.h"
#include "player/options/values.h"

namespace flyback {
namespace {

void add_render_flags(Flags& flags, RenderOptions& options, std::string& format) {
  using Value = const std::string&;
  OutputOptions& output = options.output;
  const bool takes_many = flags.command() == "render";
  flags
      .operand("INPUT", takes_many ? kInputsHelp : kInputHelp,
               [&](Value v) { options.inputs.push_back(v); })
      .takes_many = takes_many;
  flags.text(
      "-o,--output", "OUT",
      ".mp4 .mkv .mov .webm .gif .apng .y4m .png .jpg .webp .exr .cvbs, name%04d.png, {name}.mp4, "
      "or - for y4m",
      output.path);
  flags.text("--format", "NAME", "Instead of the extension; null does the work and writes nothing",
             format);
  flags.on_off("--overwrite", "Replace OUT if it exists", output.overwrite);
  add_excerpt_flags(flags, options.excerpt);
  flags.value("--frames", "N", "Stop after this many",
              [&](Value v) { options.frames = count_within(v, 1, 1'000'000'000, "--frames"); });
  flags.value("--fps", "N|refresh", "Sample time at this rate, instead of at the source's frames",
              [&](Value v) {
                options.fps_is_refresh = lower_case(v) == "refresh";
                options.fps =
                    options.fps_is_refresh ? std::nullopt : std::optional(parse_rate(v, "--fps"));
              });
  flags.value("--shutter", "T", "Exposure, such as 1/250 or 4ms; under a field, it shows the scan",
              [&](Value v) { options.shutter_s = parse_shutter(v, "--shutter"); });
  flags.on_off("--hdr", "HDR10, in which lines and mask keep their depth at full brightness",
               [&](bool on) { options.monitor.framing.range = on ? Range::kHdr10 : Range::kSrgb; });
  flags.on_off("--lossless", "Exact RGB", output.lossless);
  flags.on_off("--animate", "Make a .webp or a .png an animation that loops", options.animates);
  flags.text("--codec", "NAME", "prores or dnxhr for editors, or an FFmpeg encoder such as libx265",
             output.codec);
  flags.value(
      "--codec-option", "KEY=VALUE", "For the video encoder, such as preset=slow; repeatable",
      [&](Value v) { output.codec_options.push_back(parse_key_and_value(v, "--codec-option")); });
  flags.value("--crf", "N", "Quality; lower is better",
              [&](Value v) { output.crf = number_within(v, 0, 63, "--crf"); });
  flags.value("--bitrate", "RATE", "Of the picture, such as 8M, in place of --crf",
              [&](Value v) { output.bits_per_s = parse_bit_rate(v, "--bitrate"); });
  flags.value("--max-size", "SIZE", "Lower the quality until the file fits, such as 10M",
              [&](Value v) { options.most_bytes = parse_byte_count(v, "--max-size"); });
  flags.text("--pix-fmt", "NAME", "Such as yuv444p, which keeps the mask's colours",
             output.pixel_format);
  flags.text("--audio-codec", "NAME", "An FFmpeg encoder or codec, such as flac; or copy",
             output.sound_codec);
  flags.on_off("--no-audio", "Leave the sound out", options.no_audio);
  // For the player, which follows an export by it.
  flags.on_off("--report-progress", "", options.reports_progress);
  flags.on_off("--tag-messages", "", [](bool on) {
    if (on) tag_messages();
  });
  // Where `split` parses these, it chooses the segments itself.
  flags.value("--segment", "FROM-TO",
              flags.command() == "split"
                  ? ""
                  : "Only these seconds of the output, for `join`; `split` chooses them",
              [&](Value v) { options.segment = parse_segment(v, "--segment"); });
  add_monitor_flags(flags, options.monitor);
}

void settle_format(RenderOptions& options, const std::string& named) {
  using enum OutputFormat;
  OutputOptions& output = options.output;
  if (output.path.empty() && lower_case(named) != "null")
    throw Error("render needs -o OUT, or --format null");
  output.format =
      !named.empty() ? format_named(named, "--format")
      : output.path == "-"
          ? kY4m
          : format_with_extension(extension_of(output.path),
                                  fmt::format("the extension of {}", shown_path(output.path)));
  if (is_a_picture(output.format)) output.series = NumberedName::parse(output.path);
  if (options.animates && is_a_picture(output.format)) {
    if (output.series || (output.format != kWebp && output.format != kPng))
      throw Error("--animate needs one .webp or .png file");
    output.format = output.format == kWebp ? kAnimatedWebp : kApng;
  }
  const std::string_view name = traits_of(output.format).name;
  if (output.format == kCvbs && options.segment)
    throw Error("a .cvbs file cannot be made in segments");
  if (output.lossless && (output.format == kGif || output.format == kY4m || output.format == kJpg))
    throw Error("{} cannot be --lossless; use {}", name, output.format == kJpg ? ".png" : ".mkv");
  if (!is_a_film(output.format) && output.format != kNull && !output.codec.empty())
    throw Error("{} has no choice of --codec", name);
  if ((output.format == kGif || output.format == kY4m) && !output.codec_options.empty())
    throw Error("{} has no --codec-option", name);
}

void check_quality(const RenderOptions& options) {
  const OutputOptions& output = options.output;
  if (output.crf && output.bits_per_s) throw Error("give --crf or --bitrate, not both");
  if (!options.most_bytes || output.format == OutputFormat::kNull) return;
  if (!is_a_film(output.format) && !is_an_animation(output.format))
    throw Error(
        "--max-size needs a video or an animation: .mp4, .webm, .mkv, .mov, .gif, .apng, or .webp "
        "with --animate");
  if (output.path == "-" || options.segment)
    throw Error(
        "--max-size may have to start again, so it needs a whole file as its output; use "
        "--bitrate");
}

void settle_range(RenderOptions& options) {
  FramingOptions& framing = options.monitor.framing;
  OutputOptions& output = options.output;
  if (framing.range != Range::kHdr10) {
    if (output.format == OutputFormat::kExr) framing.range = Range::kLinear;
    return;
  }
  if (!is_a_film(output.format) && output.format != OutputFormat::kNull)
    throw Error(
        "--hdr needs .mp4, .mov, .mkv or .webm; for a picture, .exr has linear light without it");
  if (output.lossless)
    throw Error("--hdr cannot be --lossless; name%04d.exr keeps all of the light");
  output.hdr_peak_nits = framing.peak_nits.value_or(kDefaultPeakNits);
}

void warn_of_idle_flags(const Flags& flags, const RenderOptions& options) {
  const OutputFormat format = options.output.format;
  if (format == OutputFormat::kNull) {
    flags.warn_if_given({"--output", "--lossless", "--codec", "--codec-option", "--crf",
                         "--bitrate", "--max-size", "--pix-fmt"},
                        "with --format null");
  }
  if (format == OutputFormat::kCvbs) {
    flags.warn_if_given({"--size", "--zoom", "--exposure", "--fps", "--shutter", "--lossless",
                         "--codec-option", "--crf", "--bitrate", "--pix-fmt"},
                        "on a .cvbs file, which has the signal and no picture of the tube");
  }
  const std::string on_it = fmt::format("on {}", traits_of(format).name);
  if (!is_a_film(format)) flags.warn_if_given({"--audio-codec"}, on_it);
  if (!is_an_animation(format)) flags.warn_if_given({"--animate"}, on_it);
  if (is_a_picture(format) && !options.output.series) {
    const bool could_move = format == OutputFormat::kWebp || format == OutputFormat::kPng;
    const std::string when =
        fmt::format("on one picture{}", could_move ? "; --animate makes it move" : "");
    flags.warn_if_given({"--duration", "--fps"}, when);
    if (options.frames > 1 && format == OutputFormat::kWebp)
      flags.warn_if_given({"--frames"}, when);
  }
  if (options.excerpt.subtitles.empty()) flags.warn_if_given({"--sub-encoding"}, "without --sub");
  if (options.monitor.framing.range == Range::kSrgb)
    flags.warn_if_given({"--peak-nits"}, "without --hdr");
  if (options.no_audio)
    flags.warn_if_given({"--audio-track", "--audio-delay", "--audio-codec"}, "with --no-audio");
}

bool names_a_file(const Argument& argument) {
  const auto& [name, value, kind] = argument;
  if (value.empty() || value == "-") return false;
  return (name == "INPUT" && !files_of_input(value).empty()) || name == "--script" ||
         (name == "--monitor" && !is_preset(value)) ||
         (name == "--sub" && !Excerpt{.subtitles = value}.subtitle_file().empty());
}

}  // namespace

std::vector<Argument> portable(std::vector<Argument> arguments) {
  std::erase_if(arguments, [](const Argument& argument) {
    return argument.name == "--output" || argument.name == "--overwrite" ||
           argument.name == "--trace-bus" || argument.name.starts_with("--segment");
  });
  for (Argument& argument : arguments) {
    const std::optional<std::string> signal =
        argument.name == "INPUT" ? signal_file_of(argument.value) : std::nullopt;
    if (signal && *signal != "-")
      argument.value = std::string(kSignalPrefix) + std::filesystem::absolute(*signal).string();
    if (!signal && names_a_file(argument))
      argument.value = std::filesystem::absolute(argument.value);
  }
  return arguments;
}

RenderOptions parse_render_options(Flags& flags) {
  RenderOptions options;
  std::string format;
  add_render_flags(flags, options, format);
  flags.parse();
  options.input = options.inputs.front();
  as_usage([&] {
    settle_format(options, format);
    check_quality(options);
    settle_range(options);
  });
  warn_of_idle_flags(flags, options);
  if (options.output.format == OutputFormat::kNull) options.most_bytes.reset();
  options.output.warn = warn;
  options.arguments = portable(flags.given());
  return options;
}

RenderOptions parse_render_options(std::vector<std::string> words) try {
  Flags flags("render", "", std::move(words));
  RenderOptions options = parse_render_options(flags);
  if (options.inputs.size() > 1)
    throw UsageError("{} was not expected", in_quotes(options.inputs.front()));
  return options;
} catch (const HelpWanted&) {
  throw UsageError("--help is not an option of a render");
}

void note_reads(const RenderOptions& options, FileLedger& files) {
  note_input(options.input, files);
  note_subtitles(options.excerpt.subtitle_file(), files);
  note_reads(options.monitor, files);
}

InputOptions input_options(const RenderOptions& options, const Settings& settings) {
  InputOptions reading = input_options(options.monitor, settings);
  reading.audio_track = options.excerpt.audio_track;
  reading.sound_delay_s = options.excerpt.sound_delay_s;
  reading.sound_tracks = SoundTracks::kAll;
  return reading;
}

Extras extras_of(const RenderOptions& options, const Input& input, double length_s) {
  const InputInfo& info = input.info();
  const bool draws_its_own = options.excerpt.subtitles == input.name();
  return {info.container,
          info.is_seekable ? input.name() : "",
          info.origin_s + options.excerpt.start_s,
          length_s,
          draws_its_own ? 0 : options.excerpt.subtitle_track(),
          info.has_captions};
}

// Gaps matter only to sound that might be copied.
std::vector<SoundTrack> sounds_for(const OutputOptions& output, const Input& input) {
  const bool may_copy =
      is_a_film(output.format) && output.sound_is_whole && output.sound_codec.empty();
  return may_copy ? input.sounds_checked_for_gaps() : input.info().sounds;
}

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

}  // namespace flyback
