#include "player/render_options.h"

#include "io/monitor_file.h"
#include "pipeline/base/text.h"
#include "player/values.h"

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
      ".mp4 .mkv .mov .webm .gif .y4m .png .jpg .webp .exr, name%04d.png, {name}.mp4, or - for y4m",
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
  flags.text("--codec", "NAME", "An FFmpeg encoder, such as libx265", output.codec);
  flags.value("--crf", "N", "Quality; lower is better",
              [&](Value v) { output.crf = number_within(v, 0, 63, "--crf"); });
  flags.text("--pix-fmt", "NAME", "Such as yuv444p, which keeps the mask's colours",
             output.pixel_format);
  flags.on_off("--no-audio", "Leave the sound out", options.no_audio);
  // For the player, which follows an export by it.
  flags.on_off("--report-progress", "", options.reports_progress);
  // Where `split` parses these, it chooses the segments itself.
  flags.value("--segment", "FROM-TO",
              flags.command() == "split"
                  ? ""
                  : "Only these seconds of the output, for `join`; `split` chooses them",
              [&](Value v) { options.segment = parse_segment(v, "--segment"); });
  add_monitor_flags(flags, options.monitor);
}

void settle_format(OutputOptions& output, const std::string& named) {
  using enum OutputFormat;
  if (output.path.empty() && lower_case(named) != "null")
    throw Error("render needs -o OUT, or --format null");
  const std::string extension = output.path == "-" ? "y4m" : extension_of(output.path);
  const std::string format = !named.empty()                            ? named
                             : extension.empty() || extension == "m4v" ? "mp4"
                             : extension == "jpeg"                     ? "jpg"
                                                                       : extension;
  std::vector<std::string> names = output_format_names();
  if (named.empty()) names.pop_back();
  output.format = static_cast<OutputFormat>(choose_name(
      format, names,
      named.empty() ? fmt::format("the extension of {}", shown_path(output.path)) : "--format"));
  if (output.lossless && (output.format == kGif || output.format == kY4m || output.format == kJpg))
    throw Error("{} cannot be --lossless; use {}", format, output.format == kJpg ? ".png" : ".mkv");
  if (is_a_picture(output.format)) output.series = NumberedName::parse(output.path);
  const bool has_one_codec =
      is_a_picture(output.format) || output.format == kY4m || output.format == kGif;
  if (has_one_codec && !output.codec.empty()) throw Error("{} has no choice of --codec", format);
}

void settle_range(RenderOptions& options) {
  FramingOptions& framing = options.monitor.framing;
  OutputOptions& output = options.output;
  if (framing.range != Range::kHdr10) {
    if (output.format == OutputFormat::kExr) framing.range = Range::kLinear;
    return;
  }
  if (!can_hold_sound(output.format) && output.format != OutputFormat::kNull)
    throw Error(
        "--hdr needs .mp4, .mov, .mkv or .webm; for a picture, .exr has linear light without it");
  if (output.lossless)
    throw Error("--hdr cannot be --lossless; name%04d.exr keeps all of the light");
  output.hdr_peak_nits = framing.peak_nits.value_or(kDefaultPeakNits);
}

void warn_of_idle_flags(const Flags& flags, const RenderOptions& options) {
  if (options.output.format == OutputFormat::kNull) {
    flags.warn_if_given({"--output", "--lossless", "--codec", "--crf", "--pix-fmt"},
                        "with --format null");
  }
  if (options.excerpt.subtitles.empty()) flags.warn_if_given({"--sub-encoding"}, "without --sub");
  if (options.monitor.framing.range == Range::kSrgb)
    flags.warn_if_given({"--peak-nits"}, "without --hdr");
  if (options.no_audio) flags.warn_if_given({"--audio-track", "--audio-delay"}, "with --no-audio");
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
    if (names_a_file(argument)) argument.value = std::filesystem::absolute(argument.value);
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
    settle_format(options.output, format);
    settle_range(options);
  });
  warn_of_idle_flags(flags, options);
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
  return {info.container, info.is_seekable ? input.name() : "",
          info.origin_s + options.excerpt.start_s, length_s,
          draws_its_own ? 0 : options.excerpt.subtitle_track()};
}

}  // namespace flyback
